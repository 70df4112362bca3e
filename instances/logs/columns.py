"""The headings under which a table may hold each thing that a log can say."""

from collections.abc import Mapping, Sequence

from cacheopt.errors import InputError, choose, shown, suggestion
from cacheopt.instances.files.table import Aliases, plain_heading

_HEADINGS = {  # earlier ones win
    "time": "time timestamp time_stamp @timestamp datetime date_time ts t unix_time epoch relative_unix "
    "request_time event_time time_local time_iso8601 time_utc timestamp(ms) created_at "
    "edgestarttimestamp seconds date",
    "node": "node location region x_edge_location edge_location edge pop site cache colo datacenter "
    "data_center dc node_id server city edgecolocode",
    "object": "object object_id obj_id obj key object_key cache_key url uri cs_uri_stem request_uri path "
    "file filename item content content_id hashed_host_path_query hashed_path_query "
    "clientrequestpath clientrequesturi lbn id",
    "size": "size bytes size_bytes size_(bytes) object_size obj_size response_size sc_bytes body_bytes_sent "
    "bytes_sent content_length length edgeresponsebytes",
    "client": "client client_ip c_ip remote_addr remote_host ip address host clientip",
    "date": "date day",  # beside a time of day
    "method": "cs_method",  # rows are left out by these two only under CloudFront's names
    "status": "sc_status",
}


def aliases_with(named: Mapping[str, str]) -> Aliases:
    """`named` is what the user said with `--column`. A heading that it names serves nothing else."""
    if not isinstance(named, Mapping):
        raise InputError(f"columns must be a mapping such as {{'node': 'region'}}, not {shown(named)}")
    for column in named:
        choose("column", column, _HEADINGS)
    taken = {plain_heading(str(heading)) for heading in named.values()}
    usual = {
        column: [name for name in names.split() if name not in taken] for column, names in _HEADINGS.items()
    }
    return usual | {column: [str(heading)] for column, heading in named.items()}


def positions_in(headings: Sequence[object], named: Mapping[str, str]) -> dict[str, int]:
    plain = [plain_heading(str(heading)) for heading in headings]
    positions = {}
    for column, names in aliases_with(named).items():
        if found := [name for name in map(plain_heading, names) if name in plain]:
            if plain.count(found[0]) > 1:
                raise InputError(f"two columns are headed {shown(found[0])}. Rename one")
            positions[column] = plain.index(found[0])
        elif column in named:
            hint = suggestion(names[0], map(str, headings))
            raise InputError(f"there is no column {shown(names[0])} for the {column}. {hint}")
    if "time" not in positions:
        raise InputError(
            f"no column holds the time: they are {shown(list(headings))}. Name it with --column time=HEADING"
        )
    if positions.get("date") == positions["time"]:
        del positions["date"]
    return positions
