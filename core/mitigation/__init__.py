"""Where to spend the money: annual loss, retrofits and risk screening."""
