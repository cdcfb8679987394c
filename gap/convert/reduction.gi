# Groups over number fields. A finite one is isomorphic to its image modulo an odd prime, and the kernel works there. The ambient also has
#   ring        the number field
#   root        the image of its generator
#   finite      a handle for the isomorphism
#   rowsOfAll   the rows of each generator, and last of any member

# The first prime for a call with points, since modulo a smaller one many points of an orbit would coincide.
HUGEGRP.FirstPrimeForPoints := 128;

# [p, root] for the least odd prime from `least` on that does not divide `denominator` and at which the polynomial has a simple root.
HUGEGRP.SuitablePrime := function(options, ring, denominator, least)
  local classes;
  classes := fail;
  if IsBound(ring.conductor) then
    classes := [ring.conductor, ring.stabilizer];
  fi;
  return HUGEGRP.Call(options, "suitable_prime", ring.handle, denominator, least, classes);
end;

# A vector or a list of them, with all entries in the number field of `ambient` itself.
HUGEGRP.InNumberField := function(ambient, lists)
  if IsList(lists[1]) then
    return List(lists, row -> HUGEGRP.InNumberField(ambient, row));
  elif ForAll(lists, entry -> IsIdenticalObj(FamilyObj(entry), FamilyObj(ambient.ring.generator))) then
    return ShallowCopy(lists);
  fi;
  return List(lists, entry -> HUGEGRP.RingElement(ambient.ring, ambient.ring.coefficients(entry)));
end;

# What TriangulizedMat gives, without its zero rows, and within the time limit.
HUGEGRP.EchelonBasis := function(options, rows)
  local basis, pivots, row, i, pivot;
  basis := [];
  pivots := [];
  for row in rows do
    for i in [1 .. Length(basis)] do
      HUGEGRP.CheckTime(options);
      row := row - row[pivots[i]] * basis[i];
    od;
    pivot := PositionProperty(row, entry -> not IsZero(entry));
    if pivot <> fail then
      row := Inverse(row[pivot]) * row;
      basis := Concatenation(List(basis, other -> other - other[pivot] * row), [row]);
      Add(pivots, pivot);
    fi;
  od;
  SortParallel(pivots, basis);
  return basis;
end;

# A handle for the isomorphism onto the image, or fail if the group is infinite.
HUGEGRP.FiniteGroup := function(options, ambient, pairs, size)
  return HUGEGRP.Call(options, "finite_group", HUGEGRP.RingMatrix(options, ambient.ring, Last(ambient.rowsOfAll)),
                      pairs, ambient.field.handle, ambient.root, size);
end;

# The ambient for `known`, which has the ring, the field, the root, `rowsOfAll` and `finite`.
HUGEGRP.ReducedAmbient := function(options, known)
  local ambient, fields, one, exact;
  ambient := ShallowCopy(known);
  ambient.dimension := Length(known.rowsOfAll[1]);
  # That of the field of the generators, which the points of the call may extend.
  fields := HUGEGRP.AlgebraicFieldsOf(options, HUGEGRP.IrrationalEntries(options, known.rowsOfAll));
  one := 1;
  if not IsEmpty(fields) then
    one := fields[1].powers[1];
  fi;
  ambient.one := IdentityMat(ambient.dimension) * one;
  ambient.errorBound := HUGEGRP.BoundOfBits(HUGEGRP.Call(options, "confidence", known.finite));
  exact := {options, x} -> HUGEGRP.SquareRingMatrix(options, known.ring, ambient.dimension, x);
  ambient.rows := function(options, rows, isSpan)
    if isSpan and HUGEGRP.RingCoefficients(options, known.ring, rows) <> fail then
      rows := HUGEGRP.EchelonBasis(options, HUGEGRP.InNumberField(ambient, rows));
      return HUGEGRP.Call(options, "reduce_span", known.finite, HUGEGRP.RingMatrix(options, known.ring, rows));
    fi;
    return HUGEGRP.UnlessFail(HUGEGRP.RingMatrix(options, known.ring, rows), x -> HUGEGRP.Call(options, "reduce", known.finite, x));
  end;
  ambient.native := {options, x} -> HUGEGRP.UnlessFail(exact(options, x), x -> HUGEGRP.Call(options, "reduce", known.finite, x));
  ambient.member := {options, x} -> HUGEGRP.UnlessFail(exact(options, x), function(x)
    if not HUGEGRP.Call(options, "contains", known.finite, x) then
      return fail;
    fi;
    return HUGEGRP.Call(options, "reduce", known.finite, x);
  end);
  ambient.bare := function(options, handle)
    local rows;
    handle := HUGEGRP.Call(options, "lift", known.finite, handle);
    if handle = fail then
      HUGEGRP.Error(options, "in characteristic 0, the result must lie in the group");
    fi;
    rows := HUGEGRP.RingRows(options, known.ring, handle, ambient.dimension);
    if IsIdenticalObj(FamilyObj(one), FamilyObj(rows[1][1])) then
      return rows;
    fi;
    return MakeImmutable(List(rows, row -> List(row, entry -> HUGEGRP.NumberBeside(entry, one))));
  end;
  ambient.group := HUGEGRP.Call(options, "matrix_group", known.field.handle, ambient.dimension,
                                List(known.rowsOfAll{[1 .. Length(known.rowsOfAll) - 1]}, x -> ambient.native(options, x)));
  return ambient;
end;

# `point` as its orbit holds it: in plain lists over the number field, or as a group of those.
HUGEGRP.CanonicalPoint := function(options, ambient, point, action)
  if IsRightCoset(point) then
    return point;
  elif IsGroup(point) then
    return GroupWithGenerators(List(HUGEGRP.PartsOf([point]), x -> HUGEGRP.CanonicalPoint(options, ambient, x, action)));
  fi;
  point := HUGEGRP.InNumberField(ambient, HUGEGRP.Comparable(point));
  if action = OnLines then
    return NormedRowVector(point);
  elif action = OnSubspacesByCanonicalBasis then
    return HUGEGRP.EchelonBasis(options, point);
  elif action = OnSets then
    return Set(point);
  fi;
  return point;
end;

# The image of a canonical point under the member that the kernel holds as `handle`.
HUGEGRP.ExactImage := function(options, ambient, point, action, handle)
  local x, inverse;
  x := HUGEGRP.InNumberField(ambient, ambient.bare(options, handle));
  if action = OnPoints and (IsGroup(point) or IsList(point[1])) then
    inverse := HUGEGRP.InNumberField(ambient, ambient.bare(options, HUGEGRP.Call(options, "matrix_inverse", handle)));
    if IsGroup(point) then
      return GroupWithGenerators([inverse * First(GeneratorsOfGroup(point), y -> not IsOne(y)) * x]);
    fi;
    return inverse * point * x;
  fi;
  return HUGEGRP.CanonicalPoint(options, ambient, point * x, action);
end;

# For a canonical point, and any of the same kind that lies over the number field.
HUGEGRP.IsSamePoint := function(options, ambient, point, other, action)
  local x, powers;
  other := HUGEGRP.CanonicalPoint(options, ambient, other, action);
  if not IsGroup(point) then
    return point = other;
  fi;
  x := First(GeneratorsOfGroup(point), y -> not IsOne(y));
  powers := [x];
  while not IsOne(Last(powers)) do
    Add(powers, Last(powers) * x);
  od;
  return ForAll(GeneratorsOfGroup(other), y -> y in powers);
end;

# Whether the members that the kernel holds as `handles` fix a canonical point.
HUGEGRP.FixesExactly := {options, ambient, handles, point, action} ->
  ForAll(handles, x -> HUGEGRP.IsSamePoint(options, ambient, HUGEGRP.ExactImage(options, ambient, point, action, x), point, action));

# Whether no two points of the orbit of `point` have one image. That is so if what fixes the image fixes the point.
HUGEGRP.IsSeparated := function(options, ambient, point, action)
  local native;
  if IsRightCoset(point) or (action = OnPoints and ForAll(HUGEGRP.PartsOf([point]), x -> ambient.member(options, x) <> fail)) then
    return true;
  fi;
  native := HUGEGRP.TryPoint(options, ambient, point, action);
  if native = fail then
    return true;
  fi;
  point := HUGEGRP.CanonicalPoint(options, ambient, point, action);
  return HUGEGRP.FixesExactly(options, ambient, HUGEGRP.Call(options, "point_stabilizer", ambient.group, fail, native)[1], point, action);
end;

# What a marked group has kept, if it serves this call.
HUGEGRP.KeptReduction := function(options, G, others)
  local known;
  if not (IsGroup(G) and IsBound(G!.HUGEGRP_reduction) and HUGEGRP_IS_ALIVE(G!.HUGEGRP_reduction.finite)) then
    return fail;
  fi;
  known := G!.HUGEGRP_reduction;
  others := List(others, rows -> HUGEGRP.RingCoefficients(options, known.ring, rows));
  if HUGEGRP.BoundOfBits(HUGEGRP.Call(options, "confidence", known.finite)) > HUGEGRP.BoundOfBits(options.bits)
      or ForAny(others, found -> found = fail or found[2] mod known.field.p = 0) then
    return fail;
  fi;
  return known;
end;

# The least prime from `least` on for the generators `all` and the matrices `others`; or fail if the group is infinite.
HUGEGRP.NewReduction := function(options, G, all, others, least)
  local known, pairs, denominators, prime;
  known := rec(rowsOfAll := all, ring := HUGEGRP.NumberFieldOf(options, all, others));
  if known.ring = fail then
    HUGEGRP.Error(options, "the entries of the generators do not lie in one number field, but in ", HUGEGRP.NamesOfFields(options, all));
  fi;
  pairs := HUGEGRP.GeneratorPairs(options, known.ring, all);
  others := Filtered(List(others, rows -> HUGEGRP.RingMatrix(options, known.ring, rows)), handle -> handle <> fail);
  denominators := List(Concatenation(Concatenation(pairs), others), handle -> HUGEGRP.Call(options, "ring_entries", handle)[2]);
  prime := HUGEGRP.SuitablePrime(options, known.ring, Lcm(Concatenation([1], denominators)), least);
  known.field := HUGEGRP.Field(options, prime[1], 1);
  known.root := prime[2];
  known.finite := HUGEGRP.FiniteGroup(options, known, pairs, HUGEGRP.KnownSize(options, G));
  if IsGroup(G) and HasHUGEGRP_HandOver(G) then
    if known.finite = fail then
      SetSize(G, infinity);
    else
      G!.HUGEGRP_reduction := known;
    fi;
  fi;
  if known.finite = fail then
    return fail;
  fi;
  return known;
end;

HUGEGRP.NumberFieldAmbient := function(options, G, all, call)
  local others, known, step, least, ambient;
  others := Filtered(HUGEGRP.RowsOfParts(call.others), HUGEGRP.AreNumbers);
  HUGEGRP.RequireEntries(options, others);
  step := {} -> HUGEGRP.EarlyStep(options);
  known := HUGEGRP.KeptReduction(step(), G, others);
  least := HUGEGRP.FirstPrimeForPoints;
  if call.action = OnPoints and ForAll(others, rows -> Length(rows) = Length(all[1])) then
    least := 0;
  fi;
  if IsBound(call.leastPrime) then
    least := call.leastPrime;
    known := fail;
  fi;
  repeat
    if known = fail then
      known := HUGEGRP.NewReduction(step(), G, all, others, least);
    fi;
    if known = fail and IsBound(call.mayBeInfinite) and not IsBound(options.size) then
      return fail;
    elif known = fail then
      HUGEGRP.Error(options, "the group is infinite");
    fi;
    ambient := HUGEGRP.ReducedAmbient(options, known);
    least := Maximum(4 * known.field.p, HUGEGRP.FirstPrimeForPoints);
    known := fail;
  until ForAll(call.others, point -> HUGEGRP.IsSeparated(step(), ambient, point, HUGEGRP.ActionInCall(ambient, call, point)));
  if not IsEmpty(call.others) then
    ambient.errorBound := HUGEGRP.BoundOfBits(options.bits);
  fi;
  return ambient;
end;

# The same ambient, with a proof that the group is finite.
HUGEGRP.ProvenAmbient := function(options, ambient)
  ambient := ShallowCopy(ambient);
  ambient.finite := HUGEGRP.FiniteGroup(options, ambient, HUGEGRP.GeneratorPairs(options, ambient.ring, ambient.rowsOfAll), fail);
  if ambient.finite = fail then
    HUGEGRP.Error(options, "the group is infinite");
  fi;
  return HUGEGRP.SetGenerators(HUGEGRP.ReducedAmbient(options, ambient), ambient.generators, ambient.one,
                               HUGEGRP.MemoryOf(ambient.generators));
end;

# The handle of `x` if a scalar multiple of it is a member, where `chain` is projective; or fail.
HUGEGRP.ProjectiveMember := function(options, chain, x)
  local ambient, rows, entries, handle, count, generators, member;
  ambient := chain!.ambient;
  rows := HUGEGRP.SquareRows(ambient.dimension, x);
  if rows = fail or not HUGEGRP.AreNumbers(rows) or ForAll(rows[1], IsZero) then
    return fail;
  fi;
  entries := Concatenation(rows);
  if HUGEGRP.RingCoefficients(options, ambient.ring, [entries]) <> fail then
    entries := HUGEGRP.InNumberField(ambient, entries);
  fi;
  entries := entries / First(entries, entry -> not IsZero(entry));
  if HUGEGRP.RingCoefficients(options, ambient.ring, [entries]) = fail then
    return fail;
  fi;
  entries := HUGEGRP.InNumberField(ambient, entries);
  rows := List([0 .. ambient.dimension - 1], i -> entries{i * ambient.dimension + [1 .. ambient.dimension]});
  handle := HUGEGRP.Call(options, "reduce_multiple", ambient.finite, HUGEGRP.RingMatrix(options, ambient.ring, rows));
  count := Length(ambient.generators);
  generators := HUGEGRP.InNumberField(ambient, ambient.rowsOfAll{[1 .. Maximum(1, count)]});
  member := HUGEGRP.UnlessFail(HUGEGRP.Call(options, "program", chain!.handle, handle),
                               lines -> ResultOfStraightLineProgram(HUGEGRP.Program(lines, count), generators));
  if member = fail or NormedRowVector(Concatenation(member)) <> entries then
    return fail;
  fi;
  return handle;
end;
