"""The changes that are written straight into a patch are those that Bokeh would send."""

import json

import numpy as np

from pyfilters.app.browser._bridge import Bridge


def test_a_step_of_a_drag_brings_the_pages_copy_of_the_document_up_to_date(app):
    bridge = Bridge(app.session)
    bridge.opening()
    app.set("Width", "9", finish=False, out_of_sight=["views"])
    reply = bridge.reply()
    document = bridge._page.document
    sent = {}
    for event in json.loads(reply.text)["patch"]["events"]:
        model = document.get_model_by_id(event["model"]["id"])
        if event["kind"] == "ModelChanged":
            assert getattr(model, event["attr"]) == event["new"]
            continue
        for name, array in event["data"]["entries"]:
            sent[model.id, name] = np.frombuffer(reply.buffers[array["array"]["data"]["id"]])
            np.testing.assert_array_equal(sent[model.id, name], model.data[name])
    (after,) = bridge._page._plots["signal"].model.select({"name": "after"})
    np.testing.assert_array_equal(sent[after.data_source.id, "y"], app.mark("signal", "After").y)
    assert (after.data_source.id, "x") not in sent
    assert r"\"value\": \"9\"" in bridge.opening()
