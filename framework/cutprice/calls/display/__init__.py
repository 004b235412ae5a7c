"""Results as text, HTML and figures."""

from cutprice.calls.display.figures import require_drawable, result_figure, save_figure
from cutprice.calls.display.markup import result_html
from cutprice.calls.display.text import result_text

__all__ = ["require_drawable", "result_figure", "result_html", "result_text", "save_figure"]
