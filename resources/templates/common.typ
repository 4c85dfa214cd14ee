// What all the templates share. All text comes from JSON as strings, which Typst never reads as markup.
#let content = json(bytes(sys.inputs.content))
#let colours = content.colours.pairs().filter(((_, value)) => type(value) == str).map(((name, value)) => (name, rgb(value))).to-dict()
#let title = "Reserve for adjusting and other expense"

#let draft-mark = if content.draft { text(fill: colours.warning, weight: "bold", tracking: 1pt)[DRAFT] }

#let styled(body) = {
  set document(title: title, author: (content.firm, content.author).filter(each => each != ""))
  set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, fill: colours.text, number-type: "lining", number-width: "tabular")
  set page(
    paper: if content.paper == "a4" { "a4" } else { "us-letter" },
    margin: (x: 72pt, y: 66pt),
    footer: if content.at("footer", default: true) { context text(8pt, fill: colours.quiet, grid(
      columns: (1fr, auto, 1fr),
      column-gutter: 10pt,
      align: (left, center, right),
      if content.firm == "" { title } else { content.firm },
      draft-mark,
      [Page #counter(page).display("1 of 1", both: true)],
    )) },
  )
  body
}

#let picture-of(chart) = image(bytes(chart.svg), alt: chart.title)

#let answer(name, figure) = box(fill: colours.chosen, inset: (x: 7pt, y: 5pt), radius: 2pt)[#name: #strong(figure)]

#let logo(height) = if content.logo != "" { box(width: 200pt, height: height, align(left, image(bytes(content.logo), height: 100%, fit: "contain"))) }

// A question that is not answered gets lines to write on.
#let questions-of(group) = for question in group.questions {
  block(breakable: question.answer.len() > 1500, above: 10pt, {
    strong(question.text)
    [ ] + box(text(9pt, fill: colours.quiet)[Bears on: #question.bears_on.])
    if question.answer == "" {
      for _ in range(2) { block(above: 17pt, line(length: 100%, stroke: 0.4pt + colours.line)) }
    } else { block(above: 6pt, inset: (left: 12pt), question.answer) }
  })
}
