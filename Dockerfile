ARG BASE_IMAGE=python:3.11-slim
FROM ${BASE_IMAGE}

WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
RUN python -c "from brote.engines.warming import warm_up; warm_up()" \
    && useradd --create-home brote && install -d -o brote /data

USER brote
ENV BROTE_HOME=/data
VOLUME /data
EXPOSE 8050
CMD ["gunicorn", "--bind", "0.0.0.0:8050", "--threads", "8", "--timeout", "120", "app:server"]
