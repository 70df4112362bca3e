"""One network in every format: a to b costs 2.5, and b to c costs 4."""

import json

SAMPLES = {
    "gml": """Creator "someone"
graph [
  node [ id 0 label "a" ]  # a comment
  node [ id 1 label "b" graphics [ x 1 y 2 ] ]
  node [ id 2 label "c" ]
  edge [ source 0 target 1 length 2.5 ]
  edge [ source 1 target 0 length 9 ]
  edge [ source 1 target 2 length 4 ]
  edge [ source 2 target 2 length 1 ]
]""",
    "graphml": """<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="edge" attr.name="cost"><default>4</default></key>
  <key id="d1" for="node" attr.name="label"/>
  <graph edgedefault="undirected">
    <node id="0"><data key="d1">a</data></node> <node id="b"/> <node id="c"/>
    <edge source="0" target="b"><data key="d0">2.5</data></edge> <edge source="b" target="c"/>
  </graph>
</graphml>""",
    "sndlib": """?SNDlib native format; type: network; version: 1.0
NODES (
  a ( 1.5 2 )
  b ( 3 4 )
  c
)
LINKS (
  L1 ( a b ) 0 0 2.5 7 ( 10 20 )
  L2 ( b c ) 0 0 4 7 ( )
)""",
    "sndlib-xml": """<network xmlns="http://sndlib.zib.de/network"><networkStructure>
<nodes><node id="a"><coordinates><x>1.5</x><y>2</y></coordinates></node><node id="b"/><node id="c"/></nodes>
<links>
<link id="L1"><source>a</source><target>b</target><routingCost>2.5</routingCost></link>
<link id="L2"><source>b</source><target>c</target><routingCost>4</routingCost></link>
</links></networkStructure></network>""",
    "intra": "a b 2.5\nb a 2.5\nb c 4\nc b 4\n",
    "csv": "source,target,cost\na,b,2.5\nb,c,4\n",
    "csv-without-headings": "a, b, 2.5\nb, c, 4\n",
    "spreadsheet": "Our links\n\nNote;From;To;Length (km)\nold;a;b;2,5\n;;;\n;b;c;4\n",
    "json": json.dumps(
        {
            "nodes": [{"id": 0, "name": "a", "pos": [1, 2]}, {"id": "b"}, {"id": "c"}],
            "links": [
                {"source": 0, "target": "b", "weight": 2.5},
                {"source": "b", "target": "c", "weight": 4},
            ],
        },
        indent=1,
    ),
}

NUMBERED = {
    "gt-itm": """GRAPH (#nodes #edges id uu vv ww xx yy zz):
3 4 geo(0,{3,10,3,0.2,0,0}) 10

VERTICES (index name u v w x y z):
0 T:0.0 1 1
1 S:0.0/0.0 2 2
2 S:0.0/0.1 3 3

EDGES (from-node to-node length a b):
0 1 1 0
1 2 1 0
""",
    "cch": """0 @Paris,+France + bb\t(1) &1 -> <1> {-7}  =one.example r0
1 @Lyon (2) -> <0> <2>  =two.example r0
2 @Nice (1) -> <1>  =three.example r1
-7 =outside.example r1
""",
}
