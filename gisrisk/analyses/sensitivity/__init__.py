"""Which of the uncertain inputs matter: each is varied alone over a stated range."""
