// Draws nothing: the widget is there to carry style.css.

export default { render() {} };
