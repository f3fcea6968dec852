# Any base with Python 3.11 or later, its venv module and glibc will do.
ARG BASE_IMAGE=python:3.11-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /source
COPY requirements.txt ./
# Behind a proxy that signs its own certificates, add: --secret id=certificates,src=FILE
RUN --mount=type=secret,id=certificates \
    if [ -f /run/secrets/certificates ]; then export PIP_CERT=/run/secrets/certificates; fi \
    && python3 -m venv /opt/brote \
    && /opt/brote/bin/pip install --no-cache-dir --no-compile --no-deps --requirement requirements.txt \
    && find /opt/brote/lib -type d \( -name tests -o -name labextension \) \
        ! -path '*/numpy/*' -prune -exec rm -rf {} + \
    && find /opt/brote/lib -type f \( -name '*.js.map' -o -name '*.c' -o -name '*.cpp' -o -name '*.pyx' \) -delete \
    && /opt/brote/bin/python -m compileall -qq -j 0 /opt/brote/lib

COPY . .
# Kernels for the plainest processor of this architecture run on every other one.
RUN --mount=type=secret,id=certificates \
    if [ -f /run/secrets/certificates ]; then export PIP_CERT=/run/secrets/certificates; fi \
    && /opt/brote/bin/pip install --no-cache-dir --no-deps . \
    && /opt/brote/bin/pip uninstall --yes pip \
    && NUMBA_CPU_NAME=generic NUMBA_CACHE_DIR=/opt/brote/kernels /opt/brote/bin/python scripts/compile_kernels.py \
    && install -m 755 scripts/entrypoint.sh /opt/brote/bin/entrypoint \
    && chmod -R a+rX /opt/brote/kernels

FROM ${BASE_IMAGE}
COPY --from=build /opt/brote /opt/brote
RUN useradd --uid 10001 --home-dir /dev/shm/brote --no-create-home brote && install -d -o brote -g brote /data
ENV PATH=/opt/brote/bin:$PATH \
    BROTE_HOME=/data \
    BROTE_LOG_LEVEL=info \
    HOME=/dev/shm/brote \
    XDG_CACHE_HOME=/dev/shm/brote/cache \
    TMPDIR=/data/tmp \
    NUMBA_CPU_NAME=generic \
    NUMBA_CACHE_DIR=/dev/shm/brote/kernels \
    MALLOC_ARENA_MAX=2
USER 10001
WORKDIR /opt/brote
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
ENTRYPOINT ["entrypoint"]
CMD ["gunicorn", "--config", "python:dashboard.gunicorn_settings", "--bind", "0.0.0.0:8050", "--worker-tmp-dir", "/dev/shm"]
