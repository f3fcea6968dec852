"""One package for each page. Importing it registers the page and its callbacks."""
