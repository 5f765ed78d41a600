"""Where to spend the money: annual loss, retrofit plans and stiffened bushings."""
