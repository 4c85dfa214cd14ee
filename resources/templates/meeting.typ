// The interview, to take to the meeting.
#import "common.typ": *
#show: styled
#show heading: each => block(above: 18pt, sticky: true, text(13pt, fill: colours.accent, each.body))

#logo(32pt)

#text(18pt, fill: colours.accent)[Questions on adjusting and other expense]

#strong(content.client) #text(fill: colours.quiet)[For the review at #content.valued.]

#for group in content.interview {
  heading(group.title)
  questions-of(group)
}

#heading[Minutes for each task, on an average claim]
#for rows in content.worksheets {
  block(breakable: false, table(
    columns: (2fr, ..(1fr,) * (rows.first().len() - 1)),
    stroke: 0.4pt + colours.line,
    align: (x, y) => if x == 0 { left } else { right },
    fill: (x, y) => if y == 0 { colours.header },
    ..rows.flatten(),
  ))
}
