"""A local stand-in for the publishers, with invented figures in their layouts."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

NATIONAL = b"Fecha,2020-04-01,2020-04-02,2020-04-03\nCasos totales,10,18,30\nFallecidos,0,1,1\n"


def jhu(figures):
    header = "Province/State,Country/Region,Lat,Long,3/12/20,3/13/20,3/14/20,3/15/20"
    return f"{header}\n,Erewhon,1.5,2.5,{figures}\n,Utopia,3.5,4.5,0,0,1,1\n".encode()


FILES = {
    "TotalesNacionales.csv": NATIONAL,
    "time_series_covid19_confirmed_global.csv": jhu("0,10,25,60"),
    "time_series_covid19_deaths_global.csv": jhu("0,0,1,3"),
    "time_series_covid19_recovered_global.csv": jhu("0,0,4,10"),
    "UID_ISO_FIPS_LookUp_Table.csv": b"Admin2,Province_State,Country_Region,Population\n,,Erewhon,90000\n",
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        content = server.files.get(self.path.rsplit("/", 1)[-1])
        if content is None or server.fault == "missing":
            self.send_error(404)
        elif server.fault == "silent":
            server.closing.wait()
        else:
            content = b"<html>Sign in, please</html>" if server.fault == "page" else content
            self.send_response(200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[:50] if server.fault == "cut" else content)

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.requests, server.fault, server.closing = dict(FILES), [], None, threading.Event()
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
