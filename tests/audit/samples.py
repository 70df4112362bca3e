"""The same three requests in every format. Those that name no locations are at one cache."""

START = 1_705_140_000  # 13 January 2024, 10:00 UTC
REQUESTS = [(0, "fra", "/a", 900), (65, "nrt", "/b", 2500), (90_000, "fra", "/a", 900)]

WITH_LOCATIONS = {
    "csv": """\
time,node,object,size
1705140000,fra,/a,900
1705140065,nrt,/b,2500
1705230000,fra,/a,800
""",
    "spreadsheet": """\
Requests by date;;;;

Timestamp;Region;Note;URL;Bytes
13.01.2024 10:00:00;fra;"two
lines";/a;900
13.01.2024 10:01:05; nrt ;;/b;2.500
# checked
14.01.2024 11:00:00;fra;"a;b";/a;
;;;;
""",
    "tsv": """\
key\tdate\ttime\tpop\tbytes
/a\t2024-01-13\t10:00:00\tfra\t900
/b\t2024-01-13\t10:01:05\tnrt\t2500
/a\t2024-01-14\t11:00:00\tfra\t-
""",
    "json-lines": """\
{"timestamp": "2024-01-13T10:00:00Z", "region": "fra", "key": "/a", "bytes": 900}
{"timestamp": "2024-01-13T19:01:05+09:00", "region": "nrt", "key": "/b", "bytes": 2500, "more": [{}]}
{"timestamp": 1705230000, "region": "fra", "key": "/a", "bytes": null}
""",
    "cloudfront": """\
#Version: 1.0
#Fields: date time x-edge-location sc-bytes c-ip cs-method cs-uri-stem sc-status cs(User-Agent)
2024-01-13\t10:00:00\tfra\t900\t192.0.2.1\tGET\t/a\t200\t"odd
2024-01-13\t10:00:01\tfra\t9999\t192.0.2.1\tPOST\t/a\t200\t-
#Version: 1.0
#Fields: date time sc-status cs-method cs-uri-stem sc-bytes x-edge-location
2024-01-13\t10:01:05\t206\tGET\t/b\t2500\tnrt
2024-01-14\t11:00:00\t304\tGET\t/a\t0\tfra
2024-01-15\t11:00:00\t404\tGET\t/c\t10\tfra
""",
}

AT_ONE_CACHE = {
    "common": """\
192.0.2.1 - - [13/Jan/2024:06:00:00 -0400] "GET /a?v=1 HTTP/1.0" 200 900
192.0.2.1 - - [13/Jan/2024:10:00:01 +0000] "HEAD /a HTTP/1.0" 200 9999
pc.example.jp - ann [13/Jan/2024:10:01:05 +0000] "GET /b" 206 2500
192.0.2.9 - - [14/Jan/2024:11:00:00 +0000] "GET /a  HTTP/V1.0" 304 -
192.0.2.9 - - [15/Jan/2024:11:00:00 +0000] "GET /c HTTP/1.0" 404 10
""",
    "combined": """\
192.0.2.1 - - [13/Jan/2024:10:00:00 +0000] "GET /a HTTP/1.1" 200 900 "http://x.example/?q" "A \\"b\\" 404 1"
2001:db8::1 - - [13/Jan/2024:10:01:05 +0000] "GET /b?x=1 HTTP/2.0" 200 2500 "-" "-"
192.0.2.1 - - [13/Jan/2024:10:01:06 +0000] "-" 400 0 "-" "-"
192.0.2.9 - - [14/Jan/2024:11:00:00 +0000] "GET /a HTTP/1.1" 200 900 "-" "-"
""",
    "squid": """\
1705140000.000      0 192.0.2.1 TCP_MISS/200 900 GET /a? - HIER_DIRECT/192.0.2.3 text/html
1705140001.500     12 192.0.2.1 TCP_TUNNEL/200 9999 CONNECT x.example:443 - HIER_DIRECT/192.0.2.3 -
1705140065.000    122 pc.example.jp TCP_MEM_HIT/200 2500 GET /b - HIER_NONE/- text/html
1705230000.000      0 192.0.2.9 TCP_IMS_HIT/304 300 GET /a - HIER_NONE/- text/html
""",
    "time-id-size": "1705140000 /a 900\n1705140065 /b 2500\n1705230000 /a 900\n",
    "wikimedia": """\
relative_unix\thashed_host_path_query\tresponse_size\ttime_firstbyte
1705140000\t/a\t900\t1.76E-4
1705140065\t/b\t2500\t2.1E-4
1705230000\t/a\t900\t2.6E-4
""",
}

SAMPLES = WITH_LOCATIONS | AT_ONE_CACHE


def requests_of(log):
    return sorted(
        (seconds - START, log.node_names[node], log.object_names[item], round(log.gigabytes[item] * 1e9))
        for seconds, node, item in zip(log.seconds, log.node, log.item, strict=True)
    )


def expected(name):
    return [(time, node if name in WITH_LOCATIONS else "cache", *rest) for time, node, *rest in REQUESTS]
