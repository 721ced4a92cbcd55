"""The Explore page's figures as compact data, which the browser draws. Their size is bounded."""
