"""The only code that touches Panel, Bokeh or the browser, and so the only code that uses Panel's private names."""
