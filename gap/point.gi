# Points. The kernel takes one as [kind, data], ["subgroups", generator, order] or ["cosets", representative, subgroup],
# and gives one back in the same way, but for the order.

HUGEGRP.Actions := [OnPoints, OnRight, OnLines, OnSubspacesByCanonicalBasis, OnSets, OnTuples, OnPairs];

HUGEGRP.IsKnownAction := action -> ForAny(HUGEGRP.Actions, known -> IsIdenticalObj(known, action));

# Takes a leading action off `rest`, the optional arguments of `caller`.
HUGEGRP.TakeAction := function(caller, rest)
  if IsEmpty(rest) or not IsFunction(rest[1]) then
    return OnPoints;
  elif not HUGEGRP.IsKnownAction(rest[1]) then
    HUGEGRP.Error(rec(caller := caller), "<act> must be OnPoints, OnRight, OnLines, OnSubspacesByCanonicalBasis, ",
                  "OnSets, OnTuples or OnPairs");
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

# `size` is the order of the group, or fail.
HUGEGRP.CosetPoint := function(options, ambient, size, coset)
  local handles;
  handles := List(HUGEGRP.PartsOf([coset]), x -> ambient.member(options, x));
  if Last(handles) = fail then
    HUGEGRP.Error(options, "the coset does not lie in the group");
  elif fail in handles then
    HUGEGRP.Error(options, "the coset is that of a group that is no subgroup");
  fi;
  return HUGEGRP.Call(options, "coset", ambient.group, size, handles{[1 .. Length(handles) - 1]},
                      HUGEGRP.KnownSize(rec(), ActingDomain(coset)), Last(handles))[1];
end;

HUGEGRP.IsVectorPoint := {ambient, point} -> IsBound(ambient.dimension) and HUGEGRP.EntriesOf(point) <> fail;

HUGEGRP.MatrixPoint := function(options, ambient, point, action)
  local isVector, rows, kind;
  isVector := HUGEGRP.IsVectorPoint(ambient, point);
  if isVector then
    rows := HUGEGRP.RowsOf([point]);
  else
    rows := HUGEGRP.RowsOf(point);
  fi;
  if rows = fail or Length(rows[1]) <> ambient.dimension or (isVector and action in [OnSets, OnTuples, OnPairs])
      or (action = OnPairs and Length(rows) <> 2) then
    return fail;
  elif IsBound(ambient.vectors) then
    return HUGEGRP.ResiduePoint(options, ambient, rows, isVector, action);
  elif action in [OnRight, OnTuples, OnPairs] or (action = OnPoints and isVector) then
    kind := "vectors";
  elif action = OnSets then
    kind := "sets";
  elif action = OnPoints and Length(rows) = ambient.dimension then
    kind := "conjugates";
  elif action <> OnPoints and isVector = (action = OnLines) and not ForAll(rows, IsZero) then
    kind := "subspaces";
  else
    return fail;
  fi;
  return HUGEGRP.UnlessFail(ambient.rows(options, rows, kind = "subspaces"), handle -> [kind, handle]);
end;

HUGEGRP.IsIntegerPoint := point -> IsPosInt(point) and point <= 2 ^ 32;

HUGEGRP.PermPoint := function(options, ambient, point, action)
  if action = OnPoints and HUGEGRP.IsIntegerPoint(point) then
    return ["points", point - 1];
  elif action = OnPoints and HUGEGRP.IsAnyPerm(point) then
    return ["conjugates", ambient.native(options, point)];
  elif action = OnRight and HUGEGRP.IsAnyPerm(point) then
    return ["right", ambient.native(options, point)];
  elif not (IsList(point) and IsSmallList(point) and IsDenseList(point) and ForAll(point, HUGEGRP.IsIntegerPoint)) then
    return fail;
  elif action = OnSets then
    return ["sets", List([1 .. Length(point)], i -> point[i] - 1)];
  elif action = OnTuples or (action = OnPairs and Length(point) = 2) then
    return ["tuples", List([1 .. Length(point)], i -> point[i] - 1)];
  fi;
  return fail;
end;

# The kernel's form of `point`, or fail if the ambient group does not act on it so.
HUGEGRP.TryPoint := function(options, ambient, point, action)
  if IsGroup(point) and action = OnPoints then
    return HUGEGRP.SubgroupPoint(options, ambient, point);
  elif IsRightCoset(point) and action = OnRight then
    return HUGEGRP.CosetPoint(options, ambient, fail, point);
  elif IsDomain(point) then
    return fail;
  elif IsBound(ambient.dimension) then
    return HUGEGRP.MatrixPoint(options, ambient, point, action);
  fi;
  return HUGEGRP.PermPoint(options, ambient, point, action);
end;

HUGEGRP.Point := function(options, ambient, name, point, action)
  local native, expected;
  native := HUGEGRP.TryPoint(options, ambient, point, action);
  if native <> fail then
    return native;
  elif IsBound(ambient.dimension) then
    expected := ["a vector, a square matrix or a group of prime order", "a vector, a matrix or a right coset",
                 "a vector other than zero", "a list of vectors, not all zero", "a list of one or more vectors",
                 "a list of one or more vectors", "a list of two vectors"][Position(HUGEGRP.Actions, action)];
    expected := Concatenation(expected, ", of dimension ", String(ambient.dimension),
                              " and characteristic ", String(Characteristic(HUGEGRP.RowsOf(ambient.one)[1][1])));
  else
    expected := ["a positive integer up to 2^32, a permutation or a group of prime order", "a permutation or a right coset", fail, fail,
                 "a list of positive integers up to 2^32", "a list of positive integers up to 2^32",
                 "a list of two positive integers up to 2^32"][Position(HUGEGRP.Actions, action)];
  fi;
  if expected = fail then
    HUGEGRP.Error(options, "a permutation group does not act by ", NameFunction(action));
  fi;
  HUGEGRP.Error(options, "for ", NameFunction(action), ", ", name, " must be ", expected, "; found ", HUGEGRP.Describe(point));
end;

# A base point says by its form how it is acted on.
HUGEGRP.ActionInCall := function(ambient, call, point)
  local rows;
  if not IsBound(call.projective) or not IsBound(ambient.field) then
    return call.action;
  fi;
  rows := HUGEGRP.RowsOf(point);
  if rows <> fail and Length(rows) <> ambient.dimension then
    return OnSubspacesByCanonicalBasis;
  elif call.projective and HUGEGRP.EntriesOf(point) <> fail then
    return OnLines;
  fi;
  return OnPoints;
end;

# The GAP form of a point. `form` has the `subgroup` of a coset, and with `asVector`
# a single row comes as a vector and not as a list of one.
HUGEGRP.GapPoint := function(options, ambient, native, form)
  local rows;
  if native[1] = "subgroups" then
    return GroupWithGenerators([ambient.gap(options, native[2])]);
  elif native[1] = "cosets" then
    return RightCoset(form!.subgroup, ambient.gap(options, native[2]));
  elif native[1] in ["conjugates", "right"] then
    return ambient.gap(options, native[2]);
  elif not IsBound(ambient.dimension) then
    return native[2] + 1;
  elif native[1] = "points" then
    return HUGEGRP.VectorsAt(options, ambient, [native[2]])[1];
  elif IsBound(ambient.vectors) then
    rows := HUGEGRP.VectorsAt(options, ambient, native[2]);
  else
    rows := HUGEGRP.GapMatrix(options, ambient.field, native[2], ambient.dimension);
  fi;
  if native[1] = "sets" then
    return Set([1 .. Length(rows)], i -> rows[i]);
  elif form!.asVector then
    return rows[1];
  fi;
  return rows;
end;
