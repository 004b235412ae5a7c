"""Results as text, HTML and figures."""

from cutprice.display.figures import require_drawable, result_figure, save_figure
from cutprice.display.markup import result_html
from cutprice.display.text import result_text

__all__ = ["require_drawable", "result_figure", "result_html", "result_text", "save_figure"]
