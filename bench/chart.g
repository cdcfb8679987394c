# The README's chart: for some rows of the table, how many times as long the peer takes.

Bench.chart := rec(file := "doc/peers.svg", width := 760, line := 19, barStart := 190, decade := 120, decades := 3);

Bench.chart.jobs := Concatenation(List(Bench.twelve, name -> Concatenation("order-", name)), ["line-6"],
                                  List([2, 3, 5, 251, 65521], q -> Concatenation("arithmetic-", String(q))));

# Each has a title, and for each bar its name and the label of its row.
Bench.chart.sections := [
  ["Order of a group, against genss",
   Concatenation(List(Bench.twelve, name -> [name, Concatenation("order of ", name)]), [["PSL(2,1000003)", Bench.LineLabel(1000003)]])],
  ["Matrix product in dimension 1000, against M4RI over GF(2) and FFLAS-FFPACK otherwise",
   List(["GF(2)", "GF(3)", "GF(5)", "GF(251)", "GF(65521)"], field -> [field, Concatenation("matrix product, 1000 over ", field)])]];

Bench.chart.Position := ratio -> Bench.chart.barStart + Int(Bench.chart.decade * Log10(Float(ratio)));

Bench.chart.Text := {x, y, style, text} -> StringFormatted("<text x='{}' y='{}' {}>{}</text>", x, y, style, text);

# A slower row gets a bar to the left.
Bench.chart.Bar := function(y, name, row)
  local chart, ends, times;
  chart := Bench.chart;
  ends := SortedList([chart.barStart, chart.Position(Bench.Ratio(row))]);
  times := StringFormatted("{} times ({} against {})", Bench.Figure(Bench.Ratio(row)),
                           Bench.Duration(Bench.Middle(row.ours)), Bench.Duration(Bench.Middle(row.peer)));
  return [chart.Text(20, y, "", name),
          StringFormatted("<rect x='{}' y='{}' width='{}' height='13' fill='#2b6cb0'/>", ends[1], y - 11, ends[2] - ends[1]),
          chart.Text(ends[2] + 6, y, "fill='#444'", times)];
end;

Bench.chart.Tick := function(y, ratio)
  local x;
  x := Bench.chart.Position(ratio);
  return [StringFormatted("<path d='M{} {}v6' stroke='#444'/>", x, y), Bench.chart.Text(x, y + 20, "text-anchor='middle'", ratio)];
end;

Bench.chart.Svg := function()
  local chart, lines, y, section, bar, ratio;
  chart := Bench.chart;
  lines := [];
  y := 0;
  for section in chart.sections do
    y := y + chart.line + 8;
    Add(lines, chart.Text(10, y, "font-weight='bold'", section[1]));
    for bar in section[2] do
      y := y + chart.line;
      Append(lines, chart.Bar(y, bar[1], Bench.Row(bar[2])));
    od;
  od;
  y := y + 12;
  Add(lines, StringFormatted("<path d='M{} {}h{}' stroke='#444'/>", chart.barStart, y, chart.decades * chart.decade));
  for ratio in List([0 .. chart.decades], k -> 10 ^ k) do
    Append(lines, chart.Tick(y, ratio));
  od;
  Add(lines, chart.Text(chart.barStart, y + 40, "", "The peer's median time divided by HugeGrp's, on a logarithmic scale"));
  return JoinStringsWithSeparator(Concatenation(
    [StringFormatted("<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='{}' font-family='sans-serif' font-size='13'>",
                     chart.width, y + 52),
     "<rect width='100%' height='100%' fill='white'/>"], lines, ["</svg>", ""]), "\n");
end;

# The file is replaced only by a run that has measured all of it, with no fault.
Bench.chart.Draw := function()
  local rows;
  rows := List(Concatenation(List(Bench.chart.sections, section -> section[2])), bar -> Bench.Row(bar[2]));
  if IsEmpty(Bench.faults) and ForAll(rows, row -> not IsEmpty(row.ours) and not IsEmpty(row.peer)) then
    FileString(Bench.chart.file, Bench.chart.Svg());
    Add(Bench.notes, Concatenation("The chart ", Bench.chart.file, " was drawn anew."));
  elif "chart" in SplitString(Bench.environment.HUGEGRP_JOBS, " ") then
    Add(Bench.notes, "The chart was not drawn: a job failed, or a peer is missing.");
  fi;
end;
