"""Pictures that follow the hand: their description, their scripts, and the route behind them."""
