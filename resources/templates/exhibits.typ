// The exhibits, on pages that lie down. Their body has the same size on Letter and on A4.
#import "common.typ": *
#let (body-width, body-height) = (712pt, 512pt)
#let margins = if content.paper == "a4" { (x: 64.9pt, top: 52pt, bottom: 31pt) } else { (x: 40pt, top: 60pt, bottom: 40pt) }

// Only what is taller than a page, such as a table with a very long rationale, may break.
// Measuring is slow, so it is left to the pieces whose guessed height comes near that.
#let together((body, guess)) = {
  let piece = block.with(width: 100%, above: 13pt)
  if guess < 0.8 * body-height { return piece(breakable: false, body) }
  context piece(breakable: measure(body, width: body-width).height > body-height, body)
}

#let figure-cell((shown, traits)) = {
  if traits == "" { return shown }
  let body = text(shown, style: if "p" in traits { "italic" } else { "normal" }, weight: if "b" in traits { "bold" } else { "regular" })
  if "i" in traits { body = text(fill: colours.input, body) }
  if "s" in traits { body = strike(body) }
  if "u" in traits { body = underline(offset: 1.5pt, body) }
  if "f" in traits { body = text(fill: colours.warning, weight: "bold")[!#sym.space.nobreak.narrow] + body }
  let fill = if "f" in traits { colours.flagged } else if "u" in traits { colours.chosen } else if "p" in traits { colours.projected }
  table.cell(fill: fill, body)
}

#let heading-cell((column, name)) = table.cell(
  fill: colours.header,
  pad(left: if column > 0 and " " in name { 0.6em } else { 0em }, strong(name)),
)

#let grid-of(part, size) = {
  set text(size * 1pt, hyphenate: false)
  set par(leading: 0.35em)
  let headed = part.headings.any(heading => heading != "")
  table(
    columns: part.widths.map(width => width * 1em),
    align: (x, y) => bottom + if x == 0 { left } else { right },
    inset: (x: 0.35em, y: 0.28em),
    stroke: none,
    ..if headed { (table.header(..part.headings.enumerate().map(heading-cell)),) },
    table.hline(stroke: 0.5pt + colours.quiet),
    ..for row in part.rows {
      if row.rule { (table.hline(stroke: 0.4pt + colours.quiet),) }
      (if row.strong { strong(row.label) } else { row.label }, ..row.cells.map(figure-cell))
    },
    table.hline(stroke: 0.5pt + colours.quiet),
  )
}

#let notes-of(sheet, wide: false) = {
  set text(8pt, fill: colours.quiet)
  set par(leading: 0.4em, spacing: 0.5em, hanging-indent: 1.2em)
  let lines = sheet.notes.map(note => calc.ceil(note.len() / 100))
  // Several short notes under a wide table go in two columns of about one height.
  if not wide or sheet.notes.len() < 4 or lines.sum() > 30 { sheet.notes.map(par).join() } else {
    let half = range(1, lines.len()).find(count => 2 * lines.slice(0, count).sum() >= lines.sum() or count == lines.len() - 1)
    grid(columns: (1fr, 1fr), gutter: 20pt, ..(sheet.notes.slice(0, half), sheet.notes.slice(half)).map(each => each.map(par).join()))
  }
}

#let title-of(sheet, more) = block(sticky: true, above: 13pt, below: 5pt, width: 100%, grid(
  columns: (1fr, auto),
  gutter: 8pt,
  align: bottom,
  text(10pt, strong(sheet.title + more)),
  text(9pt, fill: colours.quiet, sheet.label),
))

#let beside-charts(body, sheet) = grid(
  columns: (1fr, auto),
  gutter: 16pt,
  body,
  stack(..sheet.charts.map(picture-of)),
)

// A sheet as pieces that each stay on one page. Its footnotes and charts go with the last.
#let pieces-of(sheet) = sheet.parts.enumerate().map(((index, part)) => {
  title-of(sheet, if index > 0 { " (continued)" })
  let (figures, notes) = (grid-of(part, sheet.size), notes-of(sheet))
  if index < sheet.parts.len() - 1 {
    figures
  } else if sheet.charts.len() > 0 and sheet.narrow {
    beside-charts(figures + block(above: 6pt, notes), sheet)
  } else if sheet.charts.len() > 0 {
    figures + block(above: 6pt, breakable: false, beside-charts(notes, sheet))
  } else if sheet.narrow {
    grid(columns: (auto, 1fr), gutter: 20pt, figures, pad(top: 2pt, notes))
  } else {
    figures + block(above: 6pt, notes-of(sheet, wide: true))
  }
})

#let side-by-side(pair) = block(above: 13pt, grid(
  columns: pair.map(sheet => calc.max(26, sheet.parts.first().widths.sum()) * 1fr),
  gutter: 24pt,
  ..pair.map(sheet => title-of(sheet, none) + grid-of(sheet.parts.first(), sheet.size) + block(above: 6pt, notes-of(sheet))),
))

#let name-of(section) = "Exhibit " + str(section.number) + ": " + section.title
#let start-of(section) = label("exhibit-" + str(section.number))

#let opening-of(section) = block(sticky: true, width: 100%, {
  heading(name-of(section))
  grid(
    columns: (1fr, auto),
    align: horizon,
    text(13pt, fill: colours.accent, strong(name-of(section)) + if section.continued [ (continued)]),
    if section.answer != "" { answer("Indicated reserve", section.answer) },
  )
  set text(9pt)
  set par(leading: 0.45em, spacing: 0.55em)
  if section.preface.len() > 0 { block(above: 6pt, for line in section.preface { par(line) }) }
})

// A designed exhibit starts a page, and so does a long method. The others share pages.
#let exhibit-of(section) = {
  let guesses = section.bands.map(band => band.first().parts.map(part => part.height * band.len() * 1pt)).flatten()
  guesses.at(0) += section.height * 1pt
  let pieces = section.bands.map(band => if band.len() > 1 { side-by-side(band) } else { pieces-of(band.first()) }).flatten()
  pieces.at(0) = opening-of(section) + pieces.at(0)
  let end = [#metadata(section.number) <end>]
  if not content.designed and guesses.sum() < 0.95 * body-height {
    block(breakable: false, width: 100%, above: 26pt, pieces.join() + end)
  } else {
    if content.designed or section.answer != "" { pagebreak(weak: true) } else { v(26pt, weak: true) }
    pieces.at(-1) += end
    // A short last table is not left on a page of its own.
    if pieces.len() > 1 and guesses.last() < 0.25 * body-height and guesses.slice(-2).sum() < 0.8 * body-height {
      let (last, guess) = (pieces.pop(), guesses.pop())
      pieces.at(-1) += last
      guesses.at(-1) += guess
    }
    pieces.zip(guesses).map(together).join()
  }
}

#let header-of(scope) = context {
  let (begun, ended) = (heading, <end>).map(mark => query(selector(mark).before(here())).len())
  set par(leading: 0.45em)
  grid(
    columns: (1fr, auto),
    gutter: 20pt,
    align: (left + bottom, right + bottom),
    [#strong((content.client, scope).filter(each => each != "").join(" · ")) \ #text(8.5pt, fill: colours.quiet, content.basis)],
    if begun > ended { text(fill: colours.accent)[#strong(name-of(content.sections.at(ended))) (continued)] },
  )
  v(-7pt)
  line(length: 100%, stroke: 0.7pt + colours.accent)
}

// The exhibits in runs that are about one segment.
#let runs = content.sections.fold((), (runs, section) => {
  if runs.len() > 0 and runs.last().first().scope == section.scope { runs.at(-1).push(section) } else { runs.push((section,)) }
  runs
})

#let exhibits() = for run in runs {
  set page(flipped: true, margin: margins, header-ascent: 10pt, header: header-of(run.first().scope))
  show heading: none
  run.map(exhibit-of).join()
}

// The report keeps these free for the exhibits, which are set in batches and put on them afterwards.
#let free-pages() = for at in range(content.pages) {
  show heading: none
  page(flipped: true, margin: margins, for run in runs.filter(run => run.first().page <= at and at <= run.last().page) {
    if run.first().page == at { heading("Exhibits: " + run.first().scope) }
    for section in run.filter(each => each.page == at) [#heading(level: 2, name-of(section)) #start-of(section)]
  })
}
