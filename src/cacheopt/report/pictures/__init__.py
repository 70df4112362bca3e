"""One module for each problem, whose `draw(figure, instance, plan)` fills a Matplotlib figure."""
