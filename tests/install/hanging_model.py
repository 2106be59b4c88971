"""hanging_model.py MODEL OUTPUT: a copy of a seizure model that loads, and never returns from a window that goes above 70 microvolts."""

import sys

import onnx
from onnx import TensorProto, helper


def scalar(name, kind):
    return helper.make_tensor_value_info(name, kind, [])


model = onnx.load(sys.argv[1])
graph = model.graph
body = helper.make_graph(
    [helper.make_node("Identity", ["h.goes_on"], ["h.still"]), helper.make_node("Identity", ["h.in"], ["h.out"])],
    "idle",
    [scalar("h.turn", TensorProto.INT64), scalar("h.goes_on", TensorProto.BOOL), scalar("h.in", TensorProto.FLOAT)],
    [scalar("h.still", TensorProto.BOOL), scalar("h.out", TensorProto.FLOAT)],
)
graph.initializer.extend([
    helper.make_tensor("h.limit", TensorProto.FLOAT, [], [70]),
    helper.make_tensor("h.zero", TensorProto.FLOAT, [], [0]),
])
graph.node.extend([
    helper.make_node("ReduceMax", [graph.input[0].name], ["h.peak"], keepdims=0),
    helper.make_node("Greater", ["h.peak", "h.limit"], ["h.hangs"]),
    helper.make_node("Loop", ["", "h.hangs", "h.zero"], ["h.nothing"], body=body),
    helper.make_node("Add", [graph.output[0].name, "h.nothing"], ["h.score"]),
])
graph.output[0].name = "h.score"
onnx.save(model, sys.argv[2])
