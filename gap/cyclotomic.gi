# Groups over the cyclotomics. A finite one is isomorphic to its image modulo an odd prime, and the kernel works there. The ambient also has
#   ring        the number field
#   root        the image of its generator
#   finite      a handle for the isomorphism
#   rowsOfAll   the rows of each generator, and last of any member

# The first prime for a call with points, since modulo a smaller one many points of an orbit would coincide.
HUGEGRP.FirstPrimeForPoints := 128;

HUGEGRP.Derivative := polynomial -> List([1 .. Length(polynomial) - 1], i -> i * polynomial[i + 1]);

# [p, root] for the least odd prime from `least` on that does not divide `denominator` and at which the polynomial has a simple root.
HUGEGRP.SuitablePrime := function(ring, denominator, least)
  local p, slope, root;
  p := Maximum(least, 3) - 1;
  slope := HUGEGRP.Derivative(ring.polynomial);
  repeat
    p := NextPrimeInt(p);
    root := fail;
    if denominator mod p <> 0 and (Length(ring.powers) = 1 or p mod Conductor(ring.gap) in GaloisStabilizer(ring.gap)) then
      root := First([0 .. p - 1], r -> ValuePol(ring.polynomial, r) mod p = 0 and ValuePol(slope, r) mod p <> 0);
    fi;
  until root <> fail;
  return [p, root];
end;

# Multiples of `rows` over the p-adic integers, modulo `p^precision`.
HUGEGRP.PadicRows := function(ambient, rows, precision)
  local modulus, polynomial, slope, root, powers;
  modulus := ambient.field.p ^ precision;
  polynomial := ambient.ring.polynomial;
  slope := HUGEGRP.Derivative(polynomial);
  root := ambient.root;
  while ValuePol(polynomial, root) mod modulus <> 0 do
    root := (root - ValuePol(polynomial, root) / ValuePol(slope, root)) mod modulus;
  od;
  powers := List([0 .. Length(slope) - 1], i -> PowerModInt(root, i, modulus));
  return List(rows, function(row)
    local numerators;
    numerators := HUGEGRP.RingCoefficients(ambient.ring, [row])[1];
    return List([1 .. Length(row)], j -> numerators{[(j - 1) * Length(powers) + 1 .. j * Length(powers)]} * powers mod modulus);
  end);
end;

# A basis of the image of the span of `rows`. Each row is divided by as much of p as it allows, so the dimension stays.
HUGEGRP.ReducedSpan := function(ambient, rows)
  local p, precision, left, known, basis, row, content, pivot;
  p := ambient.field.p;
  rows := BaseMat(List(rows, ShallowCopy));
  precision := 1;
  repeat
    precision := 2 * precision;
    left := HUGEGRP.PadicRows(ambient, rows, precision);
    known := p ^ precision;
    basis := [];
    while not IsEmpty(left) and not IsZero(Last(left)) do
      row := Remove(left);
      content := Gcd(Concatenation([known], row));
      known := known / content;
      row := row / content;
      pivot := PositionProperty(row, entry -> entry mod p <> 0);
      left := List(left, other -> (other - (other[pivot] / row[pivot] mod known) * row) mod known);
      Add(basis, row * One(ambient.field.gap));
    od;
  until IsEmpty(left);
  return basis;
end;

# A handle for the isomorphism onto the image, or fail if the group is infinite.
HUGEGRP.FiniteGroup := function(options, ambient, pairs, size)
  return HUGEGRP.Call(options, "finite_group", HUGEGRP.RingMatrix(options, ambient.ring, Last(ambient.rowsOfAll)),
                      HUGEGRP.RingMatrices(options, ambient.ring, pairs), ambient.field.handle, ambient.root, size);
end;

HUGEGRP.GeneratorPairs := {options, ring, all} -> HUGEGRP.WithInverses(options, ring, all{[1 .. Length(all) - 1]});

# The ambient for `known`, which has the ring, the field, the root, `rowsOfAll` and `finite`.
HUGEGRP.ReducedAmbient := function(options, known, model)
  local ambient, exact;
  ambient := ShallowCopy(known);
  ambient.dimension := Length(known.rowsOfAll[1]);
  ambient.one := One(model);
  ambient.doubt := HUGEGRP.DoubtOf(HUGEGRP.Call(options, "confidence", known.finite));
  exact := {options, x} -> HUGEGRP.SquareRingMatrix(options, known.ring, ambient.dimension, x);
  ambient.rows := function(options, rows, isSpan)
    if isSpan and HUGEGRP.RingCoefficients(known.ring, rows) <> fail then
      return HUGEGRP.NativeMatrix(options, known.field, HUGEGRP.ReducedSpan(ambient, rows));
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
  ambient.gap := function(options, handle)
    handle := HUGEGRP.Call(options, "lift", known.finite, handle);
    if handle = fail then
      HUGEGRP.Error(options, "in characteristic 0, the result must lie in the group");
    fi;
    return HUGEGRP.LikeModel(HUGEGRP.RingRows(options, known.ring, handle, ambient.dimension), model);
  end;
  ambient.group := HUGEGRP.Call(options, "matrix_group", known.field.handle, ambient.dimension,
                                List(known.rowsOfAll{[1 .. Length(known.rowsOfAll) - 1]}, x -> ambient.native(options, x)));
  return ambient;
end;

# `point` as its orbit holds it.
HUGEGRP.CanonicalPoint := function(point, action)
  if IsGroup(point) or IsRightCoset(point) then
    return point;
  elif HUGEGRP.EntriesOf(point) <> fail then
    point := ShallowCopy(HUGEGRP.EntriesOf(point));
  else
    point := List(HUGEGRP.RowsOf(point), ShallowCopy);
  fi;
  if action = OnLines then
    return NormedRowVector(point);
  elif action = OnSubspacesByCanonicalBasis then
    return Filtered(TriangulizedMat(point), row -> not IsZero(row));
  elif action = OnSets then
    return Set(point);
  fi;
  return point;
end;

# The image of a canonical point under a member of the group.
HUGEGRP.ExactImage := function(point, action, x)
  if IsGroup(point) then
    return GroupWithGenerators(List(GeneratorsOfGroup(point), generator -> generator ^ x));
  fi;
  return action(point, HUGEGRP.RowsOf(x));
end;

# For a canonical point, and any of the same kind.
HUGEGRP.IsSamePoint := function(point, other, action)
  if not IsGroup(point) then
    return point = HUGEGRP.CanonicalPoint(other, action);
  fi;
  point := First(GeneratorsOfGroup(point), x -> not IsOne(x));
  return IsSubset(List([1 .. Order(point)], i -> point ^ i), GeneratorsOfGroup(other));
end;

# Whether no two points of the orbit of `point` have one image. That is so if what fixes the image fixes the point.
HUGEGRP.IsSeparated := function(options, ambient, point, action)
  local native, generators;
  if IsRightCoset(point) or (action = OnPoints and ForAll(HUGEGRP.PartsOf([point]), x -> ambient.member(options, x) <> fail)) then
    return true;
  fi;
  native := HUGEGRP.TryPoint(options, ambient, point, action);
  if native = fail then
    return true;
  fi;
  generators := List(HUGEGRP.Call(options, "point_stabilizer", ambient.group, fail, native)[1], x -> ambient.gap(options, x));
  point := HUGEGRP.CanonicalPoint(point, action);
  return ForAll(generators, x -> HUGEGRP.IsSamePoint(HUGEGRP.ExactImage(point, action, x), point, action));
end;

# What a marked group has kept, if it serves this call.
HUGEGRP.KeptReduction := function(options, G, others)
  local known;
  if not (IsGroup(G) and IsBound(G!.HUGEGRP_reduction) and HUGEGRP_IS_ALIVE(G!.HUGEGRP_reduction.finite)) then
    return fail;
  fi;
  known := G!.HUGEGRP_reduction;
  others := List(others, rows -> HUGEGRP.RingCoefficients(known.ring, rows));
  if HUGEGRP.DoubtOf(HUGEGRP.Call(options, "confidence", known.finite)) > HUGEGRP.DoubtOf(options.errorBound + 1)
      or ForAny(others, found -> found = fail or found[2] mod known.field.p = 0) then
    return fail;
  fi;
  return known;
end;

# The least prime from `least` on for the generators `all` and the matrices `others`; or fail if the group is infinite.
HUGEGRP.NewReduction := function(options, G, all, others, least)
  local known, pairs, denominators, prime;
  known := rec(rowsOfAll := all,
               ring := HUGEGRP.NumberFieldOf(options, Set(Concatenation(List(Concatenation(all, others), Concatenation)))));
  pairs := HUGEGRP.GeneratorPairs(options, known.ring, all);
  denominators := List(Concatenation(Concatenation(pairs), others), rows -> HUGEGRP.RingCoefficients(known.ring, rows)[2]);
  prime := HUGEGRP.SuitablePrime(known.ring, Lcm(Concatenation([1], denominators)), least);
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
  return First([known], _ -> known.finite <> fail);
end;

# It takes half of the error bound out of `options`.
HUGEGRP.CyclotomicAmbient := function(options, G, all, model, call)
  local others, known, step, least, ambient;
  others := Filtered(HUGEGRP.RowsOfParts(call.others), HUGEGRP.AreCyclotomic);
  known := HUGEGRP.KeptReduction(options, G, others);
  options.errorBound := options.errorBound + 1;
  step := HUGEGRP.Steps(HUGEGRP.SetNativeOptions(options));
  least := HUGEGRP.FirstPrimeForPoints;
  if call.action = OnPoints and ForAll(others, rows -> Length(rows) = Length(all[1])) then
    least := 0;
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
    ambient := HUGEGRP.ReducedAmbient(options, known, model);
    least := Maximum(4 * known.field.p, HUGEGRP.FirstPrimeForPoints);
    known := fail;
  until ForAll(call.others, point -> HUGEGRP.IsSeparated(step(), ambient, point, HUGEGRP.ActionInCall(ambient, call, point)));
  if not IsEmpty(call.others) then
    ambient.doubt := HUGEGRP.DoubtOf(options.errorBound);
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
  return HUGEGRP.ReducedAmbient(options, ambient, ambient.one);
end;

# The handle of `x` if a scalar multiple of it is a member, where `chain` is projective; or fail.
HUGEGRP.ProjectiveMember := function(options, chain, x)
  local ambient, rows, entries, handle, count, member;
  ambient := chain!.ambient;
  rows := HUGEGRP.SquareRows(ambient.dimension, x);
  if rows = fail or not HUGEGRP.AreCyclotomic(rows) or IsZero(rows[1]) then
    return fail;
  fi;
  entries := NormedRowVector(Concatenation(rows));
  if HUGEGRP.RingCoefficients(ambient.ring, [entries]) = fail then
    return fail;
  fi;
  rows := HUGEGRP.ReducedSpan(ambient, [entries])[1];
  rows := List([0 .. ambient.dimension - 1], i -> rows{i * ambient.dimension + [1 .. ambient.dimension]});
  handle := HUGEGRP.NativeMatrix(options, ambient.field, rows);
  count := Length(ambient.generators);
  member := HUGEGRP.UnlessFail(HUGEGRP.Call(options, "program", chain!.handle, handle),
                               lines -> ResultOfStraightLineProgram(HUGEGRP.Program(lines, count),
                                                                    ambient.rowsOfAll{[1 .. Maximum(1, count)]}));
  return First([handle], _ -> member <> fail and NormedRowVector(Concatenation(member)) = entries);
end;
