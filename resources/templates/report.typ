// The report: a cover, the contents, the summary and the narrative upright, and then pages for the exhibits.
#import "common.typ": *
#import "exhibits.typ": free-pages, runs, start-of
#show: styled

#let narrative = content.narrative
#let part-of(name) = label("part-" + name)
#let headed(name) = [#heading(name) #part-of(name)]

#let cover() = page(footer: none, {
  logo(54pt)
  v(1fr)
  text(26pt, fill: colours.accent, title)
  block(above: 18pt, text(18pt, content.client))
  block(above: 12pt, text(12pt, fill: colours.quiet)[Valued at #content.valued#if content.accounting != "" [, for the accounts at #content.accounting]])
  if content.description != "" { block(above: 18pt, width: 80%, text(10pt, fill: colours.quiet, content.description)) }
  if content.draft { block(above: 22pt, text(14pt)[#draft-mark #h(6pt) #text(11pt)[For discussion. It may change, and is not to be relied on.]]) }
  v(2fr)
  let people = (("Prepared by ", content.author), ("Reviewed by ", content.reviewer)).filter(each => each.last() != "").map(each => each.join())
  let signed = (strong(content.firm), ..people, content.reviewed).filter(each => each != "" and each != strong(""))
  if signed.len() > 0 {
    line(length: 100%, stroke: 0.7pt + colours.accent)
    text(11pt, signed.join(linebreak()))
  }
})

#let entry(name, about, target) = link(target, grid(
  columns: (auto, 1fr, 1.9em),
  align: (left, left, right + bottom),
  if name != none { box(width: 5.2em, name) },
  [#about #box(width: 1fr, text(fill: colours.quiet.lighten(40%), repeat(gap: 2pt)[.]))],
  context counter(page).at(target).first(),
))

#let contents() = {
  heading[Contents]
  let parts = if content.points.len() > 0 { ("Open points",) } else { () }
  if narrative != none {
    parts = (narrative.summary.title, ..parts, ..narrative.passages.map(each => each.title))
    if narrative.interview.len() > 0 { parts.push("The interview") }
  }
  stack(spacing: 7pt, ..parts.map(name => entry(none, name, part-of(name))))
  if runs.len() > 0 {
    block(above: 16pt, breakable: false, text(8.5pt, fill: colours.quiet)[
      In the exhibits, #text(fill: colours.input)[blue] figures are inputs.
      #box(fill: colours.projected, outset: 1.5pt, emph[Italic]) figures are projected.
      A figure marked *!* is in doubt, for the reason given with its table.
      In a footnote, (3) is a numbered column or row of the same table, and \[1.1\] is Exhibit 1, Sheet 1.
      Figures are calculated unrounded, so a total can differ from the sum of its rounded parts.
    ])
  }
  set text(9pt)
  for run in runs {
    block(breakable: false, above: 14pt, {
      block(below: 6pt, strong(if runs.len() > 1 { run.first().scope } else [Exhibits]))
      let lists = run.chunks(calc.ceil(run.len() / 2)).map(each => stack(spacing: 5pt, ..each.map(section => entry([Exhibit #section.number], section.title, start-of(section)))))
      grid(columns: (1fr, 1fr), gutter: 20pt, ..lists)
    })
  }
}

#let passage(each) = {
  headed(each.title)
  if each.warning != "" { block(fill: colours.flagged, inset: 7pt, width: 100%, sticky: true, text(fill: colours.warning, strong(each.warning))) }
  // A date, or an amount and its currency, stays on one line.
  show regex("\\d+ [A-Z][a-z]{2} \\d{4}|[A-Z]{3} \\d[\\d,.]*"): box
  for line in each.lines {
    if line.starts-with("- ") { list.item(line.slice(2)) } else { block(sticky: line.ends-with(":"), par(line)) }
  }
}

#let open-points() = if content.points.len() > 0 {
  headed("Open points")
  set par(justify: false)
  table(
    columns: (auto, 1fr),
    inset: (x: 7pt, y: 6pt),
    stroke: (x, y) => (bottom: 0.4pt + colours.quiet.lighten(50%)),
    ..content.points.map(each => (
      table.cell(fill: if each.is_open { colours.flagged } else { colours.header }, strong(each.state)),
      [#each.text#if each.remark != "" [ \ #text(fill: colours.quiet, each.remark)]],
    )).flatten(),
  )
}

#let summary() = {
  passage(narrative.summary)
  if content.headline != "" { block(fill: colours.flagged, inset: 7pt, width: 100%, text(fill: colours.warning, strong(content.headline))) }
  if narrative.figures.len() > 0 {
    block(above: 16pt, grid(
      columns: (1fr,) * 3,
      gutter: 8pt,
      ..narrative.figures.enumerate().map(((place, (name, figure))) => block(width: 100%, inset: 9pt, radius: 2pt, fill: if place == 0 { colours.chosen } else { colours.header })[
        #text(9.5pt, name) \ #text(17pt, weight: if place == 0 { "bold" } else { "regular" }, figure)
      ]),
    ))
    block(above: 7pt, text(9pt, fill: colours.quiet, content.basis))
  }
  if narrative.table.len() > 0 {
    let (headings, ..rows) = narrative.table
    set text(9.5pt)
    set par(justify: false)
    table(
      columns: (1fr, ..(auto,) * (headings.len() - 1)),
      align: (x, y) => bottom + if x == 0 { left } else { right },
      inset: (x: 7pt, y: 3pt),
      stroke: none,
      table.header(..headings.map(each => table.cell(fill: colours.header, strong(each)))),
      ..rows.slice(0, -1).flatten(),
      table.hline(stroke: 0.5pt + colours.quiet),
      ..rows.last().map(strong),
    )
  }
  if narrative.chart != none { block(above: 16pt, picture-of(narrative.chart)) }
  // Only if the page has room left for it.
  if narrative.payout != none {
    block(above: 8pt, height: 1fr, layout(room => {
      let picture = picture-of(narrative.payout)
      if measure(picture).height <= room.height { picture }
    }))
  }
}

#let memo() = {
  show heading: each => block(above: 13pt, below: 6pt, sticky: true, text(12pt, fill: colours.accent, each.body))
  set list(indent: 4pt, spacing: 0.7em)
  set par(justify: true, leading: 0.55em, spacing: 0.8em)
  grid(columns: (1fr, auto), align: horizon, text(18pt, fill: colours.accent, title), logo(30pt))
  let lines = (
    ("For", content.client), ("From", (content.author, content.firm).filter(each => each != "").join(", ")),
    ("Reviewed by", content.reviewer),
    ("Valued at", content.valued), ("Reviewed", content.reviewed), ("About", content.description),
  ).filter(((_, value)) => value != none and value != "")
  block(above: 10pt, grid(columns: (auto, 1fr), gutter: 6pt, column-gutter: 14pt, ..lines.map(((name, value)) => (text(fill: colours.quiet, name), value)).flatten()))
  line(length: 100%, stroke: 0.7pt + colours.accent)
  if narrative != none { summary() }
  open-points()
  if narrative != none { narrative.passages.map(passage).join() }
}

#if content.memo { memo() } else {
  cover()
  set page(header: text(8.5pt, fill: colours.quiet)[#content.client #h(1fr) #title at #content.valued])
  show heading: each => block(above: 16pt, below: 8pt, sticky: true, text(14pt, fill: colours.accent, each.body))
  set list(indent: 4pt, spacing: 0.85em)
  contents()
  if narrative == none { open-points() } else {
    set text(10pt)
    set par(justify: true, leading: 0.56em, spacing: 0.85em)
    pagebreak()
    summary()
    pagebreak(weak: true)
    open-points()
    narrative.passages.map(passage).join()
    if narrative.interview.len() > 0 {
      headed("The interview")
      par[These are the answers that we were given. We have not verified them.]
      for group in narrative.interview {
        block(above: 16pt, sticky: true, text(12pt, fill: colours.accent, group.title))
        questions-of(group)
      }
    }
  }
}

#free-pages()
