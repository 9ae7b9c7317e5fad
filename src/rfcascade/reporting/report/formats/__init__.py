"""One module for each kind of file. Each has `render(report, stem)`, where `stem` is the file's name without its end."""
