// The exhibits as a PDF. All text comes from content.json as strings, which Typst never reads as markup.
#let content = json("content.json")
#let colour(name) = rgb(content.colours.at(name))
#let title = "Reserve for adjusting and other expense"

#set document(title: title)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, fill: colour("text"), number-type: "lining", number-width: "tabular")
#set page(
  paper: "us-letter",
  flipped: true,
  margin: (x: 40pt, top: 70pt, bottom: 42pt),
  footer: context text(8pt, fill: colour("quiet"))[#title #h(1fr) Page #counter(page).display("1 of 1", both: true)],
)
#show heading: none

#let figure-cell((shown, traits)) = {
  let body = text(shown, style: if "p" in traits { "italic" } else { "normal" }, weight: if "b" in traits { "bold" } else { "regular" })
  if "i" in traits { body = text(fill: colour("input"), body) }
  if "s" in traits { body = strike(body) }
  if "u" in traits { body = underline(offset: 2pt, body) }
  if "f" in traits { body = text(fill: colour("warning"), weight: "bold")[! ] + body }
  let fill = if "f" in traits { "flagged" } else if "u" in traits { "chosen" } else if "p" in traits { "projected" }
  table.cell(fill: if fill != none { colour(fill) }, box(body))
}

#let grid-of(part, size) = {
  set text(size * 1pt, hyphenate: false)
  set par(leading: 0.35em)
  let headed = part.headings.any(heading => heading != "")
  table(
    columns: part.widths.map(width => width * 1em),
    align: (x, y) => bottom + if x == 0 { left } else { right },
    inset: (x: 0.4em, y: 0.28em),
    stroke: none,
    ..if headed { (table.header(..part.headings.map(heading => table.cell(fill: colour("header"), strong(heading)))),) },
    table.hline(stroke: 0.5pt + colour("quiet")),
    ..for row in part.rows {
      if row.rule { (table.hline(stroke: 0.4pt + colour("quiet")),) }
      (if row.strong { strong(row.label) } else { row.label }, ..row.cells.map(figure-cell))
    },
    table.hline(stroke: 0.5pt + colour("quiet")),
  )
}

#let notes-of(sheet) = {
  set text(8pt, fill: colour("quiet"))
  set par(leading: 0.4em, spacing: 0.5em, hanging-indent: 1.2em)
  for note in sheet.notes { par(note) }
}

#let picture(chart) = image(chart.file, alt: chart.title)

#let sheet-of(sheet) = {
  for (index, part) in sheet.parts.enumerate() {
    let last = index == sheet.parts.len() - 1
    let beside = sheet.charts.filter(chart => chart.beside)
    block(breakable: sheet.breakable, above: 16pt, {
      block(sticky: true, below: 6pt)[
        #text(10.5pt, strong(sheet.title + if index > 0 { " (continued)" }))
        #h(1fr)
        #text(9pt, fill: colour("quiet"), sheet.label)
      ]
      let notes = if last { notes-of(sheet) }
      if beside.len() > 0 {
        grid(columns: (1fr, auto), gutter: 16pt, grid-of(part, sheet.size) + block(above: 6pt, notes), stack(..beside.map(picture)))
      } else if sheet.notes_beside {
        grid(columns: (auto, 1fr), gutter: 20pt, grid-of(part, sheet.size), pad(top: 3pt, notes))
      } else {
        grid-of(part, sheet.size) + block(above: 6pt, notes)
      }
      if last { for chart in sheet.charts.filter(chart => not chart.beside) { block(above: 8pt, picture(chart)) } }
    })
  }
}

// The first page: what this is, the answer, the contents and the legend.
#text(22pt, fill: colour("accent"), title)
#block(above: 12pt, text(14pt, strong(content.client)))
#content.basis
#if content.selected != "" [Selected reserve: #strong(content.selected).] else [No reserve is selected yet.]

#content.description

#{
  set text(9pt)
  let entry(section) = link(label("exhibit-" + str(section.number)), grid(
    columns: (4.6em, 1fr, 2.4em),
    align: (left, left, right),
    [Exhibit #section.number],
    section.title + text(fill: colour("quiet"), if content.sections.any(each => each.scope != section.scope) { " · " + section.scope }),
    context counter(page).at(label("exhibit-" + str(section.number))).first(),
  ))
  line(length: 100%, stroke: 0.5pt + colour("line"))
  text(8pt, fill: colour("quiet"))[
    #text(fill: colour("input"))[Blue] figures are inputs, and each footnote says so.
    #box(fill: colour("projected"), outset: 1.5pt, emph[Italic]) figures are projected.
    A figure marked *!* is in doubt, for the reason given below its table.
    In a footnote, (3) is a numbered column or row of the same table, and \[4.2\] is Exhibit 4, Sheet 2.
    Figures are calculated unrounded, so a total can differ from the sum of its rounded parts.
  ]
  for group in content.sections.chunks(44) {
    let half = calc.ceil(group.len() / 2)
    block(breakable: false, grid(columns: (1fr, 1fr), gutter: 36pt, ..group.chunks(half).map(each => stack(spacing: 7pt, ..each.map(entry)))))
  }
}

#for section in content.sections {
  let name = "Exhibit " + str(section.number)
  page(header: {
    set par(leading: 0.45em)
    grid(
      columns: (1fr, auto),
      gutter: 20pt,
      align: (left + bottom, right + bottom),
      [#strong((content.client, section.scope).filter(each => each != "").join(" · ")) \ #text(8.5pt, fill: colour("quiet"), content.basis)],
      text(13pt, fill: colour("accent"), strong(name + ": " + section.title)),
    )
    v(-6pt)
    line(length: 100%, stroke: 0.7pt + colour("accent"))
  })[
    #heading(name + ": " + section.title + " (" + section.scope + ")") #label("exhibit-" + str(section.number))
    #for sheet in section.sheets { sheet-of(sheet) }
  ]
}
