# Groups over the integers modulo n. A tree takes the matrices as they are. For all else the group permutes the orbits of the
# basis vectors, and the ambient has
#   vectors          a handle for those, and for the orbits of the rows of `seeds`
#   seeds, closers   matrices; the vectors are also invariant under the latter

HUGEGRP.CongruenceAmbient := function(options, all)
  local ambient;
  ambient := rec(ring := HUGEGRP.ResidueRing(options, Characteristic(all[1][1][1])), rowsOfAll := all, dimension := Length(all[1]),
                 errorBound := 0);
  ambient.one := IdentityMat(ambient.dimension) * ambient.ring.powers[1];
  ambient.native := {options, x} -> HUGEGRP.SquareRingMatrix(options, ambient.ring, ambient.dimension, x);
  ambient.member := ambient.native;
  ambient.bare := {options, handle} -> HUGEGRP.RingRows(options, ambient.ring, handle, ambient.dimension);
  return ambient;
end;

HUGEGRP.CongruenceTree := function(options, ambient, size)
  return HUGEGRP.Call(options, "congruence_tree", ambient.native(options, Last(ambient.rowsOfAll)),
                      HUGEGRP.GeneratorPairs(options, ambient.ring, ambient.rowsOfAll), size);
end;

HUGEGRP.VectorsAt := {options, ambient, positions} ->
  List(HUGEGRP.Call(options, "vectors", ambient.vectors, positions), vector -> vector * ambient.ring.powers[1]);

HUGEGRP.VectorAmbient := function(options, all, seeds, closers)
  local ambient, exact, pairs;
  ambient := HUGEGRP.CongruenceAmbient(options, all);
  exact := ambient.native;
  pairs := Concatenation(HUGEGRP.GeneratorPairs(options, ambient.ring, all), HUGEGRP.WithInverses(options, ambient.ring, closers));
  ambient.seeds := Immutable(seeds);
  ambient.closers := Immutable(closers);
  ambient.vectors := HUGEGRP.Call(options, "vector_set", exact(options, Last(all)), pairs,
                                  List(seeds, rows -> HUGEGRP.RingMatrix(options, ambient.ring, rows)));
  ambient.native := {options, x} -> HUGEGRP.UnlessFail(exact(options, x), x -> HUGEGRP.Call(options, "permutation", ambient.vectors, x));
  ambient.member := ambient.native;
  ambient.bare := function(options, handle)
    local images;
    images := List([1 .. ambient.dimension], i -> HUGEGRP.Call(options, "image", handle, i - 1));
    return MakeImmutable(HUGEGRP.VectorsAt(options, ambient, images));
  end;
  ambient.group := HUGEGRP.Call(options, "permutation_group", HUGEGRP.Call(options, "degree", ambient.native(options, Last(all))),
                                List(all{[1 .. Length(all) - 1]}, x -> ambient.native(options, x)));
  return ambient;
end;

HUGEGRP.ResidueAmbient := function(options, all, call)
  local ring, others, isConjugated;
  if IsBound(call.onlySifts) then
    return HUGEGRP.CongruenceAmbient(options, all);
  fi;
  ring := HUGEGRP.ResidueRing(options, Characteristic(all[1][1][1]));
  others := Filtered(HUGEGRP.RowsOfParts(call.others),
                     rows -> Length(rows[1]) = Length(all[1]) and HUGEGRP.RingCoefficients(options, ring, rows) <> fail);
  isConjugated := rows -> call.action = OnPoints and Length(rows) = Length(all[1]) and HUGEGRP.IsInvertible(options, ring, rows);
  return HUGEGRP.VectorAmbient(options, all, Filtered(others, rows -> not isConjugated(rows)), Filtered(others, isConjugated));
end;

# The kernel's form of a vector, a list of vectors or a matrix, or fail.
HUGEGRP.ResiduePoint := function(options, ambient, rows, isVector, action)
  local positions;
  if action = OnPoints and not isVector then
    if Length(rows) = ambient.dimension and HUGEGRP.RingCoefficients(options, ambient.ring, rows) <> fail
        and not HUGEGRP.IsInvertible(options, ambient.ring, rows) then
      HUGEGRP.Error(options, "modulo n, only an invertible matrix can be conjugated");
    fi;
    return HUGEGRP.UnlessFail(ambient.native(options, rows), handle -> ["conjugates", handle]);
  elif action in [OnLines, OnSubspacesByCanonicalBasis] then
    HUGEGRP.Error(options, "a group over the integers modulo n does not act by ", NameFunction(action));
  fi;
  positions := HUGEGRP.UnlessFail(HUGEGRP.RingMatrix(options, ambient.ring, rows),
                                  x -> HUGEGRP.Call(options, "positions", ambient.vectors, x));
  if positions = fail then
    return fail;
  elif isVector then
    return ["points", positions[1]];
  elif action = OnSets then
    return ["sets", positions];
  fi;
  return ["tuples", positions];
end;
