#let answer = json(bytes(sys.inputs.answer))
#let grey = luma(70)

#set document(title: answer.title, date: none)
#set page(paper: "a4", margin: (x: 18mm, top: 18mm, bottom: 20mm), footer: context {
  set text(8.5pt, fill: grey)
  grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    answer.title.clusters().slice(0, calc.min(90, answer.title.clusters().len())).join(),
    counter(page).display("1 / 1", both: true),
  )
})
#set text(10.5pt, font: ("Libertinus Serif", "New Computer Modern Math"), number-width: "tabular", ligatures: false)
#set par(spacing: 0.8em)
#show heading: set text(12.5pt)
#show heading: set block(above: 1.5em, below: 0.7em)

#let entry(value) = {
  if type(value) == str { return value }
  let (words, verdict, comment) = value
  if verdict == "" {
    return table.cell(inset: 1.5pt, rect(width: 100%, height: 16pt, inset: 3pt, stroke: 0.4pt + grey, words))
  }
  let (sign, _, colour) = answer.verdicts.at(verdict)
  table.cell(fill: rgb(colour), {
    text(weight: if verdict == "slip" { "bold" } else { "regular" }, style: if verdict == "carried" { "italic" } else { "normal" }, words)
    h(2pt)
    text(weight: "regular", sign)
    if comment > 0 { super(str(comment)) }
  })
}

#let piece(it, sticky: false) = block(breakable: it.long, sticky: sticky, above: 1.2em, below: 1.2em, {
  block(sticky: true, below: 0.55em, text(10pt, weight: "bold", it.caption))
  set text(it.size * 1pt)
  set par(leading: 0.45em)
  let head = ()
  if it.joints.len() > 0 {
    head.push(strong(it.stubs.at(0)))
    head += it.joints.map(((name, _, count)) => table.cell(colspan: count, align: center, strong(name)))
  }
  head.push(strong(it.stubs.at(1)))
  head += it.headers.map(((name, unit)) => {
    strong(name)
    if unit != "" { linebreak() + "(" + unit + ")" }
  })
  let body = ()
  for (style, label, entries) in it.rows {
    let cells = (label, ..entries)
    if style == "total" {
      body.push(table.hline(stroke: 0.6pt))
      body += cells.map(value => if type(value) == str { strong(value) } else { entry(value) })
    } else {
      body += cells.map(entry)
    }
    if style == "ruled" { body.push(table.hline(stroke: 0.3pt + grey)) }
  }
  let tops = if it.joints.len() > 0 { 2 } else { 1 }
  table(
    columns: it.widths.map(width => if width == none { auto } else { (width + 2 * answer.padding) * 1pt }),
    align: (x, y) => (if it.worded.at(x) { left } else { right }) + (if y < tops { top } else { horizon }),
    inset: (x: answer.padding * 1pt, y: 3pt),
    stroke: none,
    ..it.joints.map(((_, first, _)) => table.vline(x: first + 1, stroke: 0.3pt + grey)),
    table.header(table.hline(stroke: 0.9pt), ..head, table.hline(stroke: 0.6pt)),
    ..body,
    table.hline(stroke: 0.9pt),
  )
  set text(9pt)
  if it.notes != "" { block(above: 0.7em, text(fill: grey, it.notes)) }
  if it.verdicts.len() > 0 {
    block(above: 0.7em, for verdict in it.verdicts {
      let (sign, meaning, colour) = answer.verdicts.at(verdict)
      box(fill: rgb(colour), inset: 2.5pt, sign + " " + meaning)
      h(6pt)
    })
  }
  if it.comments.len() > 0 { enum(..it.comments) }
})

// A line does not break inside a name such as B-C.
#let unbroken(body) = { show regex("[A-Z]\\d*-[A-Z]\\d*"): box; body }

#let whole(words) = if words.len() < 60 { box(words) } else { unbroken(words) }

#let worked(it) = block(breakable: false, inset: (left: 9pt, y: 2pt), stroke: (left: 1.5pt + luma(200)), below: 1.2em, {
  set text(9.5pt)
  set par(spacing: 0.75em, leading: 0.5em, hanging-indent: 2em)
  for (why, name, steps) in it.entries {
    par({
      name
      for step in steps.slice(0, -1) { " " + whole("=\u{a0}" + step) }
      " " + "=\u{a0}" + strong(steps.last())
      if why != "" { h(1em, weak: true) + " " + text(fill: grey, style: "italic", whole(why)) }
    })
  }
})

#let figures(it) = block(breakable: false, above: 1.2em, below: 1.2em, grid(
  columns: it.figures.map(_ => 1fr),
  column-gutter: 16pt,
  row-gutter: 5pt,
  align: (_, y) => center + if y == 0 { bottom } else { top },
  ..it.figures.map(one => image(bytes(one.svg), format: "svg", width: one.width * 1pt, alt: one.title)),
  ..it.figures.map(one => if one.captioned { text(9.5pt, strong(one.title + ".") + " " + one.caption) }),
))

#let abreast(it) = block(breakable: false, above: 1.2em, below: 1.2em, grid(
  columns: it.widths.map(width => width * 1pt),
  ..it.tables.map(piece),
))

#block(below: 0.8em, text(17pt, weight: "bold", answer.title))
#text(fill: grey, answer.subtitle)
#for warning in answer.warnings {
  block(width: 100%, inset: 6pt, stroke: (left: 2pt + rgb("C00000")), fill: rgb("FDF0EE"), warning)
}

#for part in answer.parts {
  if part.title != "" { heading(part.title) }
  if part.text != "" { block(sticky: part.blocks.len() > 0, part.text) }
  for (n, it) in part.blocks.enumerate() {
    if it.kind == "text" {
      par(unbroken(it.text))
    } else if it.kind == "table" {
      // A short table keeps its working on the same page.
      piece(it, sticky: it.rows.len() < 15 and part.blocks.at(n + 1, default: it).kind == "worked")
    } else {
      (abreast: abreast, worked: worked, figures: figures).at(it.kind)(it)
    }
  }
}
