"""What `fairviz` exports, apart from `load`: a file for each job."""
