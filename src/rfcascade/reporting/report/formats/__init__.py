"""One module for each kind of file. Each has `render(report, stem)`, where `stem` is that of the file's name."""
