# The reference files, with AtlasRep as the judge and the peer.

Bench.ReferenceFiles := function(folder)
  folder := Directory(Concatenation(Bench.environment.HUGEGRP_DATA, "/../", folder));
  return List(Filtered(SortedList(DirectoryContents(folder)), name -> ForAny([".txt", ".bin", ".m1", ".m2"], tail -> EndsWith(name, tail))),
              name -> Filename(folder, name));
end;

# AtlasRep has no mode 13, which has the entries of mode 12.
Bench.AtlasRead := function(file)
  local text;
  if EndsWith(file, ".bin") then
    return Bench.Call("FFMatOrPermCMtxBinary", file);
  fi;
  text := StringFile(file);
  if StartsWith(text, "13 ") then
    text := Concatenation("12 1 ", SplitString(text, "", " \n")[3], " 1", text{[Position(text, '\n') .. Length(text)]});
  fi;
  return First([Bench.Call("ScanMeatAxeFile", text, "string")], x -> x <> fail);
end;

Bench.Add(rec(name := "files", needsData := true, peerName := "AtlasRep", ours := function()
  local files, label, expected, copy;
  LoadPackage("atlasrep", false);
  files := Concatenation(Bench.ReferenceFiles("formats"), Bench.ReferenceFiles("groups"));
  label := Concatenation("loading all ", String(Length(files)), " reference files");
  expected := Bench.Time(label, {} -> List(files, Bench.AtlasRead), all -> not fail in all, rec(side := "peer"));
  copy := Bench.ScratchFile("copy");
  Bench.Time(label, {} -> List(files, HugeLoad), loaded -> ForAll([1 .. Length(files)], function(i)
    local agrees;
    agrees := x -> x = expected[i] or [x] = expected[i];
    HugeSave(loaded[i], Concatenation(copy, ".txt"), rec(format := "meataxe"));
    HugeSave(loaded[i], Concatenation(copy, ".bin"), rec(format := "meataxe-binary"));
    return agrees(loaded[i]) and ForAll([".txt", ".bin"], tail -> Bench.AtlasRead(Concatenation(copy, tail)) in [loaded[i], [loaded[i]]]);
  end));
end));
