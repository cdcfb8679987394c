# Files over number fields, the integers modulo n and finite fields from AlgebraicExtension.
# The kernel saves what it works with, after a note of integers that says what that stands for:
# [subject, ring, matrices, seeds, closers, numbers]. doc/formats.md has the details.

# These numbers are part of the format.
HUGEGRP.Subject := rec(matrix := 0, matrices := 1, group := 2, congruenceTree := 3);
HUGEGRP.RingKind := rec(cyclotomics := 0, residues := 1, extension := 2, algebraic := 3);

# The functions `encode` and `decode` for the entries of the ring with this description.
HUGEGRP.Coding := function(options, description)
  local field;
  if description[1] = HUGEGRP.RingKind.cyclotomics then
    return rec(encode := HUGEGRP.EncodedCyclotomic, decode := HUGEGRP.DecodedCyclotomic);
  elif description[1] = HUGEGRP.RingKind.residues then
    return rec(encode := Int, decode := number -> ZmodnZObj(number, description[2]));
  elif description[1] = HUGEGRP.RingKind.algebraic then
    field := HUGEGRP.DescribedNumberField(options, description[2]);
    return rec(encode := entry -> HUGEGRP.EncodedNumber(field, entry),
               decode := code -> HUGEGRP.DecodedNumber(field, code), field := field);
  fi;
  field := HUGEGRP.DescribedExtension(options, description[2]);
  return rec(encode := entry -> HUGEGRP.NumberOfElement(field, entry),
             decode := number -> HUGEGRP.ElementOfNumber(field, number), field := field);
end;

HUGEGRP.MapEntries := function(options, matrices, map)
  HUGEGRP.RequireEntries(options, matrices);
  return List(matrices, rows -> List(rows, function(row)
    HUGEGRP.CheckTime(options);
    return List([1 .. Length(row)], j -> map(row[j]));
  end));
end;

# The description of the ring of `matrices`, which are lists of rows, if they need a note; or fail.
HUGEGRP.RingOfMatrices := function(options, matrices)
  local rows, field;
  rows := Concatenation(matrices);
  if HUGEGRP.AreCyclotomic(rows) then
    return [HUGEGRP.RingKind.cyclotomics];
  elif HUGEGRP.AreNumbers(rows) then
    return HUGEGRP.UnlessFail(HUGEGRP.NumberFieldOf(options, matrices, []), ring -> [HUGEGRP.RingKind.algebraic, ring.description]);
  elif HUGEGRP.AreResidues(rows) then
    return [HUGEGRP.RingKind.residues, Characteristic(rows[1][1])];
  fi;
  field := HUGEGRP.UnlessFail(HUGEGRP.EntryInExtension(rows), entry -> HUGEGRP.ExtensionOf(options, entry));
  if field = fail or ForAny(rows, row -> ForAny(row, entry -> HUGEGRP.NumberOfElement(field, entry) = fail)) then
    return fail;
  fi;
  return [HUGEGRP.RingKind.extension, field.description];
end;

# The note for an orbit, a chain or a tree, with its matrices not yet encoded; or fail if it needs none.
HUGEGRP.NoteOfObject := function(object)
  local ambient, note;
  ambient := object!.ambient;
  # A tree modulo n has no group in the kernel, which writes its note itself.
  if not IsBound(ambient.group) or not (IsBound(ambient.ring) or (IsBound(ambient.field) and IsBound(ambient.field.base))) then
    return fail;
  fi;
  note := [HUGEGRP.Subject.group, fail, List(Concatenation(ambient.generators, [ambient.one]), HUGEGRP.RowsOf), [], [], []];
  if IsBound(ambient.finite) then
    if IsBound(ambient.ring.conductor) then
      note[2] := [HUGEGRP.RingKind.cyclotomics, ambient.ring.description[1], ambient.field.p, ambient.root];
    else
      note[2] := [HUGEGRP.RingKind.algebraic, ambient.ring.description, ambient.field.p, ambient.root];
    fi;
    if ambient.errorBound > 0 then
      note[6] := [Log2Int(1 / ambient.errorBound)];
    fi;
    if IsBound(object!.exact) then
      note[4] := Filtered(HUGEGRP.RowsOfParts([object!.exact]), rows -> not IsGroup(object!.exact) or not IsOne(rows)){[1]};
    fi;
  elif not IsBound(ambient.ring) then
    note[2] := [HUGEGRP.RingKind.extension, ambient.field.description];
  else
    note[2] := [HUGEGRP.RingKind.residues, ambient.ring.n];
    note{[4, 5]} := [ambient.seeds, ambient.closers];
  fi;
  return note;
end;

# Likewise for a matrix or a list of those.
HUGEGRP.NoteOfMatrices := function(options, object)
  local note;
  note := [HUGEGRP.Subject.matrix, fail, [HUGEGRP.RowsOf(object)], [], [], []];
  if note[3] = [fail] and IsList(object) and IsSmallList(object) and IsDenseList(object) and not IsEmpty(object) then
    note{[1, 3]} := [HUGEGRP.Subject.matrices, List([1 .. Length(object)], i -> HUGEGRP.RowsOf(object[i]))];
  fi;
  if ForAny(note[3], rows -> rows = fail) then
    return fail;
  fi;
  note[2] := HUGEGRP.RingOfMatrices(options, note[3]);
  if note[2] = fail then
    return fail;
  fi;
  return note;
end;

# Saves `object` and says so, if it needs a note.
HUGEGRP.SaveWithNote := function(options, object, path, format)
  local note, handle, style, encode;
  if IsHugeOrbit(object) or HUGEGRP_IsSifter(object) then
    note := HUGEGRP.NoteOfObject(object);
  else
    note := HUGEGRP.NoteOfMatrices(options, object);
  fi;
  if note = fail then
    return false;
  elif format <> "native" then
    HUGEGRP.Error(options, "only the native format holds other entries than those of GAP's own finite fields");
  fi;
  handle := fail;
  style := 0;
  if note[1] = HUGEGRP.Subject.group then
    handle := object!.handle;
    style := HUGEGRP.StyleOf(object);
  fi;
  encode := HUGEGRP.Coding(options, note[2]).encode;
  note{[3 .. 5]} := List(note{[3 .. 5]}, matrices -> HUGEGRP.MapEntries(options, matrices, encode));
  HUGEGRP.Call(options, "save_with_note", handle, path, style, note);
  return true;
end;

# `options` with the confidence that `bits` holds, or with none for a proof.
HUGEGRP.WithConfidence := {options, bits} -> HUGEGRP.WithBits(options, Concatenation(bits, [infinity])[1]);

# Finiteness is tested again. If it was proven, reaching `order` does so again.
HUGEGRP.NotedAmbient := function(options, note, coding, order)
  local all, generators, known, ambient;
  all := note[3];
  generators := all{[1 .. Length(all) - 1]};
  if note[2][1] = HUGEGRP.RingKind.extension then
    ambient := HUGEGRP.FieldAmbient(options, generators, Last(all), coding.field, coding.field);
  elif note[1] = HUGEGRP.Subject.congruenceTree then
    ambient := HUGEGRP.CongruenceAmbient(options, all);
  elif note[2][1] = HUGEGRP.RingKind.residues then
    ambient := HUGEGRP.VectorAmbient(options, all, note[4], note[5]);
  else
    known := rec(rowsOfAll := all, field := HUGEGRP.Field(options, note[2][3], 1), root := note[2][4]);
    if IsBound(coding.field) then
      known.ring := coding.field;
    else
      known.ring := HUGEGRP.DescribedNumberField(options, [note[2][2]]);
    fi;
    known.finite := HUGEGRP.FiniteGroup(HUGEGRP.WithConfidence(options, note[6]), known, HUGEGRP.GeneratorPairs(options, known.ring, all),
                                        HUGEGRP.OnlyIf(IsEmpty(note[6]), order));
    if known.finite = fail then
      HUGEGRP.Error(options, options.path, ": the group is infinite");
    fi;
    ambient := HUGEGRP.ReducedAmbient(options, known);
  fi;
  return HUGEGRP.SetGenerators(ambient, generators, Last(all), fail);
end;

HUGEGRP.LoadedWithNote := function(options, loaded)
  local note, subject, tree, coding, order, ambient, orbit;
  note := loaded[5];
  subject := HUGEGRP.Call(options, "describe_note", note, options.path)[1];
  if subject = "congruence tree" then
    tree := HUGEGRP.Call(options, "noted_tree", note, options.path);
  fi;
  coding := HUGEGRP.Coding(options, note[2]);
  note{[3 .. 5]} := List(note{[3 .. 5]}, matrices -> MakeImmutable(HUGEGRP.MapEntries(options, matrices, coding.decode)));
  if subject = "matrix" then
    return note[3][1];
  elif subject = "matrices" then
    return ShallowCopy(note[3]);
  elif subject = "congruence tree" then
    return HUGEGRP.WrapTree(HUGEGRP.WithConfidence(options, note[6]{[2 .. Length(note[6])]}),
                            HUGEGRP.NotedAmbient(options, note, coding, fail), tree, false);
  elif loaded[1] <> "orbit" then
    order := First([HUGEGRP.Call(options, "order", loaded[2])], _ -> not HUGEGRP.Call(options, "is_projective", loaded[2]));
    return HUGEGRP.LoadedSifter(options, HUGEGRP.NotedAmbient(options, note, coding, order), loaded[2]);
  fi;
  ambient := HUGEGRP.NotedAmbient(options, note, coding, fail);
  orbit := HUGEGRP.LoadedOrbit(options, ambient, loaded[2], loaded[4]);
  if IsBound(ambient.finite) and orbit.root[1] = "subgroups" then
    orbit.exact := GroupWithGenerators(note[4]);
  elif IsBound(ambient.finite) and orbit.asVector then
    orbit.exact := note[4][1][1];
  elif IsBound(ambient.finite) and orbit.root[1] <> "cosets" then
    orbit.exact := note[4][1];
  fi;
  return HUGEGRP.WrapOrbit(orbit, loaded[2]);
end;
