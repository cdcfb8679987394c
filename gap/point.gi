# Points. The kernel takes one as [kind, data] or ["subgroups", generator, order], and gives one
# back as [kind, data].

HUGEGRP.Actions := [OnPoints, OnRight, OnLines, OnSubspacesByCanonicalBasis];

# Takes a leading action off `rest`, the optional arguments of `caller`.
HUGEGRP.TakeAction := function(caller, rest)
  if IsEmpty(rest) or not IsFunction(rest[1]) then
    return OnPoints;
  elif not ForAny(HUGEGRP.Actions, action -> IsIdenticalObj(action, rest[1])) then
    HUGEGRP.Error(rec(caller := caller), "<act> must be OnPoints, OnRight, OnLines or OnSubspacesByCanonicalBasis");
  fi;
  return Remove(rest, 1);
end;

HUGEGRP.SubgroupPoint := function(options, ambient, group)
  local generators, order;
  generators := Filtered(GeneratorsOfGroup(group), x -> not IsOne(x));
  if IsEmpty(generators) or ForAny(generators, x -> ambient.native(options, x) = fail) then
    return fail;
  fi;
  order := Order(generators[1]);
  if order >= 2 ^ 32 or not IsPrimeInt(order) or (Length(generators) > 1 and HugeSize(generators, rec(seed := 0)) <> order) then
    return fail;
  fi;
  return ["subgroups", ambient.native(options, generators[1]), order];
end;

HUGEGRP.MatrixPoint := function(options, ambient, point, action)
  local isVector, rows, kind, handle;
  isVector := HUGEGRP.EntriesOf(point) <> fail;
  if isVector then
    rows := HUGEGRP.RowsOf([point]);
  else
    rows := HUGEGRP.RowsOf(point);
  fi;
  if rows = fail or Length(rows[1]) <> ambient.dimension then
    return fail;
  elif action = OnRight or (action = OnPoints and isVector) then
    kind := "vectors";
  elif action = OnPoints and Length(rows) = ambient.dimension then
    kind := "conjugates";
  elif action <> OnPoints and isVector = (action = OnLines) and not ForAll(rows, IsZero) then
    kind := "subspaces";
  else
    return fail;
  fi;
  handle := HUGEGRP.NativeMatrix(options, ambient.field, rows);
  if handle = fail then
    return fail;
  fi;
  return [kind, handle];
end;

# The kernel's form of `point`, or fail if the ambient group does not act on it so.
HUGEGRP.TryPoint := function(options, ambient, point, action)
  if IsGroup(point) then
    if action = OnPoints then
      return HUGEGRP.SubgroupPoint(options, ambient, point);
    fi;
  elif IsBound(ambient.field) then
    return HUGEGRP.MatrixPoint(options, ambient, point, action);
  elif action = OnPoints and IsPosInt(point) and point <= 2 ^ 32 then
    return ["points", point - 1];
  elif action = OnPoints and HUGEGRP.IsAnyPerm(point) then
    return ["conjugates", ambient.native(options, point)];
  elif action = OnRight and HUGEGRP.IsAnyPerm(point) then
    return ["right", ambient.native(options, point)];
  fi;
  return fail;
end;

HUGEGRP.Point := function(options, ambient, name, point, action)
  local native, expected;
  native := HUGEGRP.TryPoint(options, ambient, point, action);
  if native <> fail then
    return native;
  elif IsBound(ambient.field) then
    expected := ["a vector, a square matrix or a group of prime order", "a vector or a matrix",
                 "a vector other than zero", "a list of vectors, not all zero"][Position(HUGEGRP.Actions, action)];
    expected := Concatenation(expected, ", of dimension ", String(ambient.dimension),
                              " and characteristic ", String(ambient.field.p));
  elif action = OnPoints then
    expected := "a positive integer up to 2^32, a permutation or a group of prime order";
  elif action = OnRight then
    expected := "a permutation";
  else
    HUGEGRP.Error(options, "a permutation group does not act by ", NameFunction(action));
  fi;
  HUGEGRP.Error(options, "for ", NameFunction(action), ", ", name, " must be ", expected, "; found ", HUGEGRP.Describe(point));
end;

# The GAP form of a point. With `asVector`, a single row comes as a vector and not as a list of one.
HUGEGRP.GapPoint := function(options, ambient, native, asVector)
  local rows;
  if native[1] = "points" then
    return native[2] + 1;
  elif native[1] = "subgroups" then
    return GroupWithGenerators([ambient.gap(options, native[2])]);
  elif native[1] in ["conjugates", "right"] then
    return ambient.gap(options, native[2]);
  fi;
  rows := HUGEGRP.GapMatrix(options, ambient.field, native[2], ambient.dimension);
  if asVector then
    return rows[1];
  fi;
  return rows;
end;
