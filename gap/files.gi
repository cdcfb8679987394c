HUGEGRP.Formats := ["native", "meataxe", "meataxe-binary", "c-meataxe"];

# What a file notes about the GAP form of an orbit or a chain. The numbers are part of the format.
HUGEGRP.Style := rec(gapPermutations := 1, listOfRows := 2);

HUGEGRP.HasStyle := {style, name} -> IsOddInt(QuoInt(style, HUGEGRP.Style.(name)));

HUGEGRP.StyleOf := function(object)
  local style;
  style := 0;
  if IsPerm(object!.ambient.one) then
    style := HUGEGRP.Style.gapPermutations;
  elif IsHugeOrbit(object) and not object!.asVector then
    style := HUGEGRP.Style.listOfRows;
  fi;
  return style;
end;

HUGEGRP.CheckedPath := function(options, path)
  if IsDirectory(path) or HUGEGRP.ReadPath(path) = fail then
    HUGEGRP.Error(options, "<path> must be the name of a file, not ", HUGEGRP.Describe(path));
  fi;
  return HUGEGRP.ReadPath(path);
end;

# The handle of a permutation or of a matrix over a finite field, or fail.
HUGEGRP.NativeElement := function(options, x)
  local rows, field;
  if HUGEGRP.IsAnyPerm(x) then
    return HUGEGRP.NativePerm(options, x);
  fi;
  rows := HUGEGRP.RowsOf(x);
  if rows = fail or HUGEGRP.FieldOfRows(rows) = fail then
    return fail;
  fi;
  field := HUGEGRP.FieldOfRows(rows);
  if Is8BitMatrixRep(x) then
    field[2] := LogInt(Q_VEC8BIT(x[1]), field[1]);
  fi;
  return HUGEGRP.NativeMatrix(options, HUGEGRP.Field(options, field[1], field[2]), rows);
end;

InstallGlobalFunction(HugeSave, function(object, path, rest...)
  local options, format, native, style;
  options := HUGEGRP.Options("HugeSave", rest, rec(format := HUGEGRP.OptionAmong(HUGEGRP.Formats)));
  format := HUGEGRP.Formats[1];
  if IsBound(options.format) then
    format := options.format;
  fi;
  path := HUGEGRP.CheckedPath(options, path);
  style := 0;
  if IsHugeOrbit(object) or HUGEGRP_IsSifter(object) then
    native := object!.handle;
    style := HUGEGRP.StyleOf(object);
  else
    native := HUGEGRP.NativeElement(options, object);
  fi;
  if native = fail and IsList(object) and IsDenseList(object) and IsSmallList(object) and not IsStringRep(object) then
    native := First([List([1 .. Length(object)], i -> HUGEGRP.NativeElement(options, object[i]))], all -> not fail in all);
  fi;
  if native = fail then
    HUGEGRP.Error(options, "<obj> must be a permutation, a matrix over a finite field, a list of those, an orbit, a chain or a tree, not ",
                  HUGEGRP.Describe(object));
  fi;
  HUGEGRP.Call(options, "save", native, path, format, style);
end);

# The field, the rows and the columns of a matrix or a matrix group from the file `options.path`.
HUGEGRP.LoadedShape := function(options, handle)
  local shape, isBuiltIn, field;
  shape := HUGEGRP.Call(options, "shape", handle);
  # Asking about the others makes GAP read its tables of polynomials.
  isBuiltIn := shape[3] = 1 or shape[2] ^ shape[3] <= HUGEGRP.LargestTabledField;
  if IsProbablyPrimeInt(shape[2]) and (isBuiltIn or IsCheapConwayPolynomial(shape[2], shape[3])) then
    field := HUGEGRP.Field(options, shape[2], shape[3]);
    if HUGEGRP.Call(options, "same_field", field.handle, shape[1]) then
      return rec(field := field, rows := shape[4], columns := shape[5]);
    fi;
  fi;
  HUGEGRP.Error(options, options.path, ": its field is not given by a Conway polynomial that GAP knows");
end;

# The ambient group of a loaded orbit or chain.
HUGEGRP.LoadedAmbient := function(options, handle, style)
  local group, generators, shape, ambient;
  group := HUGEGRP.Call(options, "group", handle);
  generators := HUGEGRP.Call(options, "generators", group);
  if HUGEGRP.Call(options, "is_matrix_group", group) then
    shape := HUGEGRP.LoadedShape(options, group);
    generators := List(generators, x -> HUGEGRP.GapMatrix(options, shape.field, x, shape.columns));
    ambient := HUGEGRP.MatrixAmbient(options, generators, ImmutableMatrix(shape.field.gap, IdentityMat(shape.rows, shape.field.gap)),
                                     [shape.field.powers]);
  elif HUGEGRP.HasStyle(style, "gapPermutations") then
    generators := List(generators, x -> HUGEGRP.GapPerm(options, x));
    ambient := HUGEGRP.PermAmbient(options, [], (), []);
  else
    generators := List(generators, x -> HUGEGRP.WrapPerm(options, x));
    ambient := HUGEGRP.PermAmbient(options, [], HUGEGRP.WrapPerm(options, HUGEGRP.NativePerm(options, ())), []);
  fi;
  ambient.group := group;
  ambient.generators := Immutable(generators);
  return ambient;
end;

HUGEGRP.LoadedOrbit := function(options, handle, style)
  local orbit;
  orbit := rec(options := options, ambient := HUGEGRP.LoadedAmbient(options, handle, style),
               root := HUGEGRP.Call(options, "points", handle, 0, 0)[1], action := OnPoints);
  orbit.asVector := orbit.root[1] in ["vectors", "subspaces"] and not HUGEGRP.HasStyle(style, "listOfRows")
                    and HUGEGRP.LoadedShape(options, orbit.root[2]).rows = 1;
  if orbit.root[1] = "subgroups" then
    Add(orbit.root, Order(orbit.ambient.gap(options, orbit.root[2])));
  elif orbit.root[1] in ["vectors", "right"] then
    orbit.action := OnRight;
  elif orbit.root[1] = "subspaces" and orbit.asVector then
    orbit.action := OnLines;
  elif orbit.root[1] = "subspaces" then
    orbit.action := OnSubspacesByCanonicalBasis;
  fi;
  return HUGEGRP.WrapOrbit(orbit, handle);
end;

# The GAP object for [kind, value, format, style], of which an item of a list has the first two.
HUGEGRP.Loaded := function(options, loaded)
  local kind, handle, shape;
  kind := loaded[1];
  handle := loaded[2];
  if kind = "permutation" then
    return HUGEGRP.WrapPerm(options, handle);
  elif kind = "matrix" then
    shape := HUGEGRP.LoadedShape(options, handle);
    return HUGEGRP.GapMatrix(options, shape.field, handle, shape.columns);
  elif kind = "list" then
    return List(handle, item -> HUGEGRP.Loaded(options, item));
  elif kind = "orbit" then
    return HUGEGRP.LoadedOrbit(options, handle, loaded[4]);
  elif kind = "chain" then
    return HUGEGRP.WrapChain(options, HUGEGRP.LoadedAmbient(options, handle, loaded[4]), handle,
                             HUGEGRP.Call(options, "is_projective", handle));
  elif kind = "tree" then
    return HUGEGRP.WrapTree(options, HUGEGRP.LoadedAmbient(options, handle, loaded[4]), handle,
                            HUGEGRP.Call(options, "is_projective", handle));
  fi;
  return handle;
end;

InstallGlobalFunction(HugeLoad, function(path, rest...)
  local options;
  options := HUGEGRP.Options("HugeLoad", rest, rec());
  options.path := HUGEGRP.CheckedPath(options, path);
  return HUGEGRP.Loaded(options, HUGEGRP.Call(options, "load", options.path));
end);
