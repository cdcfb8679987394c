# Number fields and the integers modulo n, and exact matrices over them on their way to the kernel and back. A ring has
#   gap, handle    itself in GAP and in the kernel
#   powers         a basis, the powers of one element
#   coefficients   a function from an object to its rational coefficients in that basis, or to fail

HUGEGRP.AreCyclotomic := rows -> ForAll(rows, row -> ForAll(row, IsCyc));

HUGEGRP.AreResidues := rows ->
  ForAll(rows, row -> ForAll(row, x -> IsZmodnZObjNonprime(x) and IsIdenticalObj(FamilyObj(x), FamilyObj(rows[1][1]))));

# The field of `generator`, which is an algebraic integer.
HUGEGRP.NumberField := function(options, generator)
  local ring, basis;
  ring := rec(gap := Field([generator]), generator := generator);
  ring.powers := List([0 .. DegreeOverPrimeField(ring.gap) - 1], i -> generator ^ i);
  basis := BasisNC(ring.gap, ring.powers);
  ring.coefficients := function(entry)
    if IsRat(entry) then
      return Concatenation([entry], ListWithIdenticalEntries(Length(ring.powers) - 1, 0));
    elif not IsCyc(entry) or not entry in ring.gap then
      return fail;
    fi;
    return Coefficients(basis, entry);
  end;
  ring.polynomial := Concatenation(ring.coefficients(-generator ^ Length(ring.powers)), [1]);
  ring.handle := HUGEGRP.Call(options, "number_field", ring.polynomial{[1 .. Length(ring.powers)]});
  return ring;
end;

HUGEGRP.NumberFieldOf := function(options, entries)
  local generator;
  generator := PrimitiveElement(Field(Concatenation([1], Filtered(entries, entry -> not IsRat(entry)))));
  return HUGEGRP.NumberField(options, generator * DenominatorCyc(generator));
end;

HUGEGRP.ResidueRing := function(options, n)
  local ring;
  ring := rec(gap := Integers mod n, n := n, handle := HUGEGRP.Call(options, "residue_ring", n));
  ring.powers := [One(ring.gap)];
  ring.coefficients := function(entry)
    if not IsZmodnZObjNonprime(entry) or Characteristic(entry) <> n then
      return fail;
    fi;
    return [Int(entry)];
  end;
  return ring;
end;

# The coefficients of the entries, one after the other, as [numerators, denominator]; or fail.
HUGEGRP.RingCoefficients := function(ring, rows)
  local all, distinct, denominator;
  all := Concatenation(List(rows, row -> List([1 .. Length(row)], j -> row[j])));
  if Length(ring.powers) > 1 or IsBound(ring.n) or not ForAll(all, IsRat) then
    if not IsHomogeneousList(all) or not (IsCyclotomic(all[1]) or IsZmodnZObjNonprime(all[1])) then
      return fail;
    fi;
    distinct := Set(all);
    all := List(distinct, ring.coefficients){List(all, entry -> PositionSorted(distinct, entry))};
    if fail in all then
      return fail;
    fi;
    all := Concatenation(all);
  fi;
  denominator := Lcm(Set(all, DenominatorRat));
  return [denominator * all, denominator];
end;

# A handle for the matrix with these rows, or fail.
HUGEGRP.RingMatrix := function(options, ring, rows)
  local coefficients;
  coefficients := HUGEGRP.RingCoefficients(ring, rows);
  if coefficients = fail then
    return fail;
  fi;
  return HUGEGRP.Call(options, "ring_matrix", ring.handle, Length(rows[1]), coefficients[1], coefficients[2]);
end;

# Likewise for any object that may be a square matrix of this dimension.
HUGEGRP.SquareRingMatrix := function(options, ring, dimension, x)
  local rows;
  rows := HUGEGRP.SquareRows(dimension, x);
  if rows = fail then
    return fail;
  fi;
  return HUGEGRP.RingMatrix(options, ring, rows);
end;

HUGEGRP.RingRows := function(options, ring, handle, columns)
  local found, degree, entries;
  found := HUGEGRP.Call(options, "ring_entries", handle);
  degree := Length(ring.powers);
  if degree = 1 then
    entries := found[1] * (ring.powers[1] / found[2]);
  else
    entries := List([0, degree .. Length(found[1]) - degree], first -> found[1]{[first + 1 .. first + degree]} * ring.powers / found[2]);
  fi;
  return MakeImmutable(List([0, columns .. Length(entries) - columns], first -> entries{[first + 1 .. first + columns]}));
end;

# The inverse of the square matrix with these rows, or fail. GAP's elimination needs a field.
HUGEGRP.RingInverse := function(ring, rows)
  local inverse;
  if not IsBound(ring.n) then
    return Inverse(List(rows, ShallowCopy));
  fi;
  rows := List(rows, row -> List(row, Int));
  if Gcd(DeterminantIntMat(rows), ring.n) <> 1 then
    return fail;
  fi;
  inverse := Inverse(rows);
  return List(inverse, row -> List(row, entry -> (entry mod ring.n) * ring.powers[1]));
end;

# For each of `generators`, which are lists of rows, that and its inverse.
HUGEGRP.WithInverses := function(options, ring, generators)
  local pairs;
  pairs := List(generators, rows -> [rows, HUGEGRP.RingInverse(ring, rows)]);
  if ForAny(pairs, pair -> pair[2] = fail) then
    HUGEGRP.Error(options, "generator ", PositionProperty(pairs, pair -> pair[2] = fail), " is singular");
  fi;
  return pairs;
end;

HUGEGRP.RingMatrices := {options, ring, pairs} -> List(pairs, pair -> List(pair, rows -> HUGEGRP.RingMatrix(options, ring, rows)));
