"""A graph as a folder of .npy files, which reopen memory-mapped in constant time."""

from pathlib import Path
from typing import Any

import numpy as np

from dashboard.engine.graph import Graph, Layers
from dashboard.engine.graph.texts import Texts
from dashboard.engine.kernels.arrays import frozen
from dashboard.store import mapped
from dashboard.store.files import DataDirectory, durable, read_record

_SHAPE = ("indptr", "indices", "core", "onion")


def save(data: DataDirectory, graph: Graph, folder: Path) -> None:
    arrays = {name: getattr(graph, name) for name in (*_SHAPE, "id_order", "attribute_lines")}
    arrays |= {"layer-offsets": graph.layers.offsets, "layer-edges": graph.layers.edges}
    # Files are numbered because a column's name is the user's text.
    columns = {f"attribute-{number}": column for number, column in enumerate(graph.attributes.values())}
    for name, column in {"ids": graph.ids, "labels": graph.labels, **columns}.items():
        if column is not None:
            arrays |= {f"{name}-data": column.data, f"{name}-offsets": column.offsets}
    with data.new_folder(folder) as draft:
        for name, array in arrays.items():
            if array is not None:
                with durable(draft / f"{name}.npy") as file:
                    # Not np.save: on a full disk it reports a byte count and no error number.
                    header = np.lib.format.header_data_from_array_1_0(array)
                    np.lib.format.write_array_header_1_0(file, header)
                    file.write(array.reshape(-1).data)
        names = {"layers": graph.layers.names, "attributes": list(graph.attributes)}
        data.write_record(draft / "graph.json", {**names, "report": graph.report})


def reopen(folder: Path) -> Graph:
    mapped.refuse_if_closing(folder.parent)
    maps: list[Any] = []
    try:
        return _map_graph(folder, maps)
    finally:  # deleted halfway, it leaves maps in the error's frames, which an idle process never collects
        mapped.watch(folder.parent, folder / "indptr.npy", maps)


def _map_graph(folder: Path, maps: list[Any]) -> Graph:
    def array(name: str) -> Any:
        loaded = np.load(folder / f"{name}.npy", mmap_mode="r", allow_pickle=False)
        maps.append(loaded.base)
        return frozen(loaded)

    def texts(name: str) -> Texts:
        return Texts(array(f"{name}-data"), array(f"{name}-offsets"))

    record = read_record(folder / "graph.json")
    graph = Graph(
        **{name: array(name) for name in _SHAPE},
        ids=texts("ids"),
        labels=texts("labels") if (folder / "labels-data.npy").exists() else None,
        layers=Layers(tuple(record["layers"]), array("layer-offsets"), array("layer-edges")),
        attributes={name: texts(f"attribute-{number}") for number, name in enumerate(record["attributes"])},
        attribute_lines=array("attribute_lines") if (folder / "attribute_lines.npy").exists() else None,
        report=record["report"],
    )
    vars(graph)["id_order"] = array("id_order")
    return graph
