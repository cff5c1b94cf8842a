"""The words of the ink room: planning, weighing, stock, and what the shop has taught."""
