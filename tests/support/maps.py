"""Small OpenStreetMap extracts, drawn on a grid whose unit is 0.01 degrees: about 1.11 km."""

from xml.sax.saxutils import quoteattr

from tests.support.scenarios import write_folder

UNIT_KM = 1.11195

#   4 ------ 5 ------ 6        High Street, the long way round
#   |                 |
#   1 -- 2 ==== 3 --- 7        Main Road, with its bridge from 2 to 3
TOWN_NODES = {1: (0, 0), 2: (0, 1), 3: (0, 3), 7: (0, 4), 4: (2, 0), 5: (2, 2), 6: (2, 4)}
TOWN_WAYS = {
    10: ([1, 2], {"name": "Main Road"}),
    11: ([2, 3], {"name": "Old <Bridge>", "bridge": "yes"}),
    12: ([3, 7], {"name": "Main Road"}),
    13: ([1, 4, 5, 6, 7], {"name": "High Street"}),
}


def extract(nodes=TOWN_NODES, ways=TOWN_WAYS, node_tags=None):
    def tags(pairs):
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs.items())

    lines = [
        f'<node id="{node}" lat="{y / 100}" lon="{x / 100}">{tags((node_tags or {}).get(node, {}))}</node>'
        for node, (y, x) in nodes.items()
    ]
    for way, (refs, pairs) in ways.items():
        members = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        lines.append(f'<way id="{way}">{members}{tags({"highway": "primary"} | pairs)}</way>')
    return '<?xml version="1.0"?><osm version="0.6">' + "\n".join(lines) + "</osm>"


def write_town(folder, osm=None, regions=((0.1, 3.5),), depot=(0, 0.5), **files):
    """The depot D, and regions A, B, ... at (y, x)."""
    rows = "".join(f"{'ABCEFGHI'[n]},1000,{y / 100},{x / 100}\n" for n, (y, x) in enumerate(regions))
    tables = {
        "regions": "id,demand_kg,lat,lon\n" + rows,
        "depots": f"id,lat,lon\nD,{depot[0] / 100},{depot[1] / 100}\n",
    }
    write_folder(folder, **{"roads": None, "scenario": "fuzzy_roads = false"} | tables | files)
    (folder / "roads.osm").write_text(osm or extract())
    return folder
