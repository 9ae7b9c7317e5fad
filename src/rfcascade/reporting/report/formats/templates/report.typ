// The layout of the PDF. All content arrives as data, and a string is never evaluated.
#let report = json(bytes(sys.inputs.report))
#let drawings = json(bytes(sys.inputs.drawings))

#let ink = rgb("#1B1F24")
#let grey = rgb("#5A636C")
#let faint = rgb("#DDE1E5")
#let accent = rgb("#0B4F79")
#let colours = (plain: ink, strong: ink, quiet: grey, good: rgb("#14663A"), bad: rgb("#B3261E"))
#let tints = (strong: rgb("#F0F2F4"), good: rgb("#E9F5EE"), bad: rgb("#FCEDEB"))

#set document(
  title: report.name + ": design review",
  date: if report.date != none {
    datetime(..("year", "month", "day", "hour", "minute", "second").zip(report.date).to-dict())
  },
)
#set text(font: json(bytes(sys.inputs.fonts)), size: 8.6pt, fill: ink, ligatures: false, hyphenate: false)
#set par(leading: 0.62em, spacing: 1.05em)
#set page(
  paper: "a4",
  margin: (x: 51pt, top: 62pt, bottom: 58pt),
  header: context if here().page() > 1 {
    set text(size: 7pt, fill: grey)
    [#report.running #h(1fr) Design review]
  },
  footer: context {
    set text(size: 7pt, fill: grey)
    [#report.stamp #h(1fr) Page #counter(page).display("1 of 1", both: true)]
  },
)
#set heading(numbering: (..numbers) => if numbers.pos().len() == 1 { str(numbers.at(0)) })
#show heading.where(level: 1): it => block(
  above: 22pt, below: 10pt, width: 100%, sticky: true, inset: (bottom: 5pt), stroke: (bottom: 0.8pt + accent),
  text(size: 12pt, fill: accent)[#counter(heading).display() #h(0.5em) #it.body],
)
#show heading.where(level: 2): it => block(above: 15pt, below: 8pt, sticky: true, text(size: 9.4pt, it.body))
#show figure.caption: set text(size: 7.6pt, fill: grey)
#set figure.caption(separator: [. ])

#let toned(tone, body) = text(
  fill: colours.at(tone), weight: if tone in ("strong", "bad") { "bold" } else { "regular" }, body,
)

#let data-table(item) = {
  set text(size: item.size * 1pt)
  set par(leading: 0.45em)
  // No line breaks inside "2 dB" or "-2/+0" in a longer text.
  let whole(cell) = if cell.len() < 40 { cell } else {
    show regex("[-+±(]*[0-9][0-9./+]* (dB|[kMG]?Hz|m?W|K)[^ ]{0,5}"): box
    cell
  }
  let groups = item.groups.map(((word, span)) => table.cell(
    colspan: span, align: center, inset: (x: 0.5em, top: 0.45em, bottom: 0pt),
    if word != "" { block(width: 100%, inset: (bottom: 0.35em), stroke: (bottom: 0.4pt + grey), toned("quiet", word)) },
  ))
  let titles = item.columns.map(column => {
    strong(column.title)
    if column.unit != "" { linebreak() + toned("quiet", "(" + column.unit + ")") }
  })
  let heads = if groups.len() > 0 { 2 } else { 1 }
  // A last column of no width holds one unbreakable cell beside each run of rows, which keeps them on one page.
  let (cells, start) = ((), 0)
  for (length, parts) in item.runs {
    let rows = item.rows.slice(start, start + length)
    for (number, row) in rows.enumerate() {
      cells += row.cells.map(cell => table.cell(breakable: parts, toned(row.tone, whole(cell))))
      if number == 0 { cells.push(table.cell(rowspan: length, breakable: parts, inset: 0pt, none)) }
    }
    start += length
  }
  let (indents, blank) = (item.columns.map(column => column.indent) + (0,), table.cell(inset: 0pt, none))
  table(
    columns: item.columns.map(column => column.width * 1pt) + (0pt,),
    align: item.columns.map(column => top + if column.number { right } else { left }),
    inset: (x, y) => (left: (0.5 + indents.at(x)) * 1em, right: 0.5em, y: 0.42em),
    stroke: (x, y) => if y >= heads { (bottom: 0.4pt + faint) },
    fill: (x, y) => if y >= heads { tints.at(item.rows.at(y - heads).tone, default: none) },
    table.header(
      table.hline(stroke: 0.7pt + ink), ..groups, ..(blank,) * (heads - 1), ..titles, blank,
      table.hline(stroke: 0.5pt + ink),
    ),
    ..cells,
  )
}

// Labelled values, in three parts side by side.
#let facts(pairs) = {
  set text(size: 7.8pt)
  let part(pairs) = table(
    columns: (1fr, auto), align: (left, right), inset: (x: 0.3em, y: 0.42em), stroke: (x, y) => (bottom: 0.4pt + faint),
    ..pairs.map(((label, value)) => (toned("quiet", label), value)).flatten(),
  )
  let parts = pairs.chunks(calc.ceil(pairs.len() / 3)).map(part)
  block(breakable: false, grid(columns: (1fr,) * 3, column-gutter: 14pt, ..parts))
}

// All at the scale that fits the usual 648 pt to the text, unless one would then be wider, or higher than a page.
#let picture(item) = block(above: 12pt, below: 14pt, figure(
  layout(room => {
    let drawing = image.with(bytes(drawings.at(item.name)), format: "svg", alt: item.caption)
    let natural = measure(drawing())
    drawing(width: natural.width * calc.min(room.width / calc.max(natural.width, 648pt), 640pt / natural.height))
  }),
  kind: image, caption: item.caption,
))

#let show-all(items) = for (number, item) in items.enumerate() {
  if item.kind == "heading" { heading(level: 2, item.text) }
  if item.kind == "paragraph" {
    // Lines that lead into a table stay with it.
    let leads = items.slice(number + 1).find(next => next.kind != "paragraph" or next.tone != "quiet")
    let leads = leads != none and leads.kind == "table"
    block(sticky: leads, if item.tone == "bad" { text(fill: colours.bad, item.text) } else { toned(item.tone, item.text) })
  }
  if item.kind == "facts" { facts(item.pairs) }
  if item.kind == "table" { data-table(item) }
  if item.kind == "picture" { picture(item) }
}

#let label-line(body) = block(above: 20pt, below: 8pt, sticky: true, text(size: 9.4pt, fill: accent, strong(body)))

#text(size: 8.5pt, fill: accent, tracking: 1.2pt, strong[DESIGN REVIEW])
#block(above: 9pt, below: 14pt, text(size: 20pt, strong(report.title)))
#if report.description != "" { par(report.description) }

#block(
  width: 100%, inset: 11pt, above: 14pt, below: 12pt,
  fill: tints.at(report.verdict.tone), stroke: (left: 3pt + colours.at(report.verdict.tone)),
  text(size: 10.5pt, fill: colours.at(report.verdict.tone), strong(report.verdict.text)),
)
#table(
  columns: (1fr,) * report.headline.pairs.len(), inset: (x: 5pt, y: 8pt), align: center,
  stroke: 0.5pt + faint,
  ..report.headline.pairs.map(((label, value)) => [
    #text(size: 7.4pt, fill: grey, label) \ #text(size: 9.6pt, strong(value))
  ]),
)
#show-all(report.summary)

#label-line[Record]
#grid(
  columns: (92pt, 1fr), row-gutter: 0.7em,
  ..report.record.pairs.map(((label, value)) => (toned("quiet", label), value)).flatten(),
)

#label-line[Contents]
#outline(title: none, depth: 1)

#v(1fr)
#block(above: 20pt, breakable: false, table(
  columns: (1fr, 2fr, 2fr, 1fr), inset: (x: 6pt, y: 8pt), stroke: 0.5pt + faint,
  ..("", "Name", "Signature", "Date").map(toned.with("quiet")),
  ..("Prepared", "Reviewed").map(role => (toned("quiet", role), [], [], [])).flatten(),
))
#pagebreak()

#for section in report.sections {
  heading(section.title)
  show-all(section.items)
}
