"""A stand-in for the USGS Water Data APIs on loopback, with synthetic records.

Its replies have the shape that `dataretrieval` 1.5 reads and the services' documentation gives.
"""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import pandas as pd

STATIONS = {"USGS-01491000": 113.0, "USGS-01491500": None}
DAYS = pd.date_range("2019-10-01", "2021-09-30").strftime("%Y-%m-%d")
PAGE = 300
CFS, MG_L = 100, 2.0


def _locations(ids, query):
    for one in ids:
        yield {
            "id": one,
            "monitoring_location_name": f"SYNTHETIC RIVER {one[-4:]}",
            "drainage_area": STATIONS[one],
            "time_zone_abbreviation": "EST",
            "uses_daylight_savings": "Y",
        }


def _daily(ids, query):
    for one in ids:
        for day in DAYS:
            yield {
                "monitoring_location_id": one, "time_series_id": "a1", "parameter_code": "00060",
                "statistic_id": "00003", "time": day, "value": str(CFS + int(day[-1]) % 2 * 10),
                "unit_of_measure": "ft^3/s", "approval_status": "Approved",
                "qualifier": ["ESTIMATED"] if day == DAYS[5] else None,
            }  # fmt: skip


def _metadata(ids, query):
    return [{"monitoring_location_id": ids[0], "begin": "2020-10-01T00:00:00"}]


def _continuous(ids, query):
    start, end = map(pd.Timestamp, query["time"].split("/"))
    for time in pd.date_range("2020-10-01", "2021-09-30", freq="12h", tz="UTC"):
        if start <= time <= end:
            yield {
                "monitoring_location_id": ids[0], "time_series_id": "b2", "parameter_code": "63680",
                "statistic_id": "00011", "time": time.isoformat(), "value": str(5 + time.day),
                "unit_of_measure": "FNU", "approval_status": "Approved", "qualifier": None,
            }  # fmt: skip


COLLECTIONS = {
    "monitoring-locations": _locations,
    "daily": _daily,
    "time-series-metadata": _metadata,
    "continuous": _continuous,
}


def _samples(ids):
    rows = [
        {
            "Org_Identifier": "USGS", "Location_Identifier": one,
            "Activity_TypeCode": "Sample - Routine, regular", "Activity_Media": "Water",
            "Activity_StartDate": day, "Activity_StartTime": "10:30:00",
            "Activity_StartTimeZone": "EST", "Result_ResultDetectionCondition": "",
            "Result_Characteristic": "Inorganic nitrogen (nitrate and nitrite)",
            "Result_SampleFraction": "Filtered field and/or lab", "Result_MethodSpeciation": "as N",
            "Result_Measure": MG_L, "Result_MeasureUnit": "mg/L", "USGSpcode": "00631",
        }
        for one in ids
        for day in DAYS[3::28]
    ]  # fmt: skip
    return pd.DataFrame(rows).to_csv(index=False)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        """A query on several values comes as a filter in CQL2."""
        query = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        tests = [test["args"] for test in query["args"]]
        self.do_GET([(name["property"], ",".join(values)) for name, values in tests])

    def do_GET(self, posted=()):
        address = urlsplit(self.path)
        pairs, parts = [*parse_qsl(address.query), *posted], address.path.split("/")
        query = dict(pairs)
        name = "samples" if "samples-data" in parts else parts[4]
        self.server.asked.append(name)
        fault = self.server.faults.get(name)
        if callable(fault):
            fault = fault(query)
        keys = ("id", "monitoring_location_id", "monitoringLocationIdentifier")
        named = [one for key, text in pairs if key in keys for one in text.split(",")]
        ids = [one for one in named if one in STATIONS and fault != "empty"]
        if fault == "rate limit":
            self.reply('{"error": {"code": "OVER_RATE_LIMIT"}}', 429)
        elif name == "samples":
            self.reply(_samples(ids) if ids else "", cut=fault == "broken")
        elif parts[-1] != "items":
            self.reply(json.dumps({"properties": {"id": {}, "time": {}, "value": {}}}))
        else:
            rows = list(COLLECTIONS[name](ids, query)) if ids else []
            self.reply(self.page(rows, address.path, query), cut=fault == "broken")

    def page(self, rows, path, query):
        at = int(query.get("offset", 0))
        place = {"type": "Point", "coordinates": [-75.8, 39.0]}
        features = [
            {
                "type": "Feature",
                "id": row.get("id", f"row{n}"),
                "properties": row,
                "geometry": place,
            }
            for n, row in enumerate(rows[at : at + PAGE], at)
        ]
        following = (
            f"http://{self.headers['Host']}{path}?{urlencode(query | {'offset': at + PAGE})}"
        )
        links = [{"rel": "next", "href": following}] if at + PAGE < len(rows) else []
        content = {"features": features, "numberReturned": len(features), "links": links}
        return json.dumps({"type": "FeatureCollection", **content})

    def reply(self, text, status=200, cut=False):
        body = text.encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if cut else body)

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    """Yield the server, to which `dataretrieval` is sent. `faults` spoils a collection."""
    import dataretrieval
    from dataretrieval.waterdata.configuration import WaterdataConfiguration

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.faults = [], {}
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        try:
            with dataretrieval.configure(WaterdataConfiguration(base_url=address, retries=0)):
                yield server
        finally:
            server.shutdown()
