# Exact matrices over a number field or the integers modulo n, on their way to the kernel and back. A ring has
#   name, handle   itself in errors and in the kernel
#   powers         a basis, the powers of one element
#   coefficients   a function from an object to its rational coefficients in that basis, or to fail

HUGEGRP.AreResidues := rows ->
  ForAll(rows, row -> ForAll(row, x -> IsZmodnZObjNonprime(x) and IsIdenticalObj(FamilyObj(x), FamilyObj(rows[1][1]))));

HUGEGRP.ResidueRing := function(options, n)
  local ring;
  ring := rec(name := HUGEGRP.NameOfRing(Integers mod n), n := n, handle := HUGEGRP.Call(options, "residue_ring", n));
  ring.powers := [One(Integers mod n)];
  ring.coefficients := function(entry)
    if not IsZmodnZObjNonprime(entry) or Characteristic(entry) <> n then
      return fail;
    fi;
    return [Int(entry)];
  end;
  return ring;
end;

# The rational `x` in the ring with the identity `one`. GAP multiplies only across one step of a tower.
HUGEGRP.RationalBeside := function(x, one)
  if IsAlgebraicElement(one) then
    x := HUGEGRP.RationalBeside(x, One(FamilyObj(one)!.baseField));
  fi;
  return x * one;
end;

# The element with these coefficients.
HUGEGRP.RingElement := function(ring, coefficients)
  if IsAlgebraicElement(ring.powers[1]) then
    coefficients := List(coefficients, x -> HUGEGRP.RationalBeside(x, ring.powers[1]));
  fi;
  return coefficients * ring.powers;
end;

# What a coefficient takes on its way to the kernel.
HUGEGRP.BytesOfCoefficient := 160;

# Before exact `matrices`, which are lists of rows, are copied or even read.
HUGEGRP.RequireEntries := function(options, matrices)
  HUGEGRP.Require(options, Sum(matrices, rows -> Length(rows) * Length(rows[1])) * HUGEGRP.BytesOfCoefficient, "a matrix");
end;

# The coefficients of the entries, one after the other, as [numerators, denominator]; or fail.
HUGEGRP.RingCoefficients := function(options, ring, rows)
  local all, known, row, denominator;
  HUGEGRP.Require(options, Length(rows) * Length(rows[1]) * Length(ring.powers) * HUGEGRP.BytesOfCoefficient, "a matrix");
  all := [];
  # Most matrices have few distinct entries.
  known := rec(entries := [], coefficients := []);
  for row in rows do
    HUGEGRP.CheckTime(options);
    if Length(ring.powers) = 1 and not IsBound(ring.n) and ForAll(row, IsRat) then
      Append(all, row);
    elif not ForAll(row, entry -> HUGEGRP.AppendCoefficients(options, ring, known, all, entry)) then
      return fail;
    fi;
  od;
  denominator := Lcm(Set(all, DenominatorRat));
  return [denominator * all, denominator];
end;

# Appends those of `entry` to `all`, and says whether it lies in the ring.
HUGEGRP.AppendCoefficients := function(options, ring, known, all, entry)
  local position, coefficients;
  position := fail;
  if IsCyc(entry) then
    position := Position(known.entries, entry);
  fi;
  if position <> fail then
    Append(all, known.coefficients[position]);
    return true;
  fi;
  HUGEGRP.CheckTime(options);
  coefficients := ring.coefficients(entry);
  if coefficients = fail then
    return false;
  elif IsCyc(entry) and Length(known.entries) < 256 then
    Add(known.entries, entry);
    Add(known.coefficients, coefficients);
  fi;
  Append(all, coefficients);
  return true;
end;

# A handle for the matrix with these rows, or fail.
HUGEGRP.RingMatrix := function(options, ring, rows)
  local coefficients;
  coefficients := HUGEGRP.RingCoefficients(options, ring, rows);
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
  if degree = 1 and not IsAlgebraicElement(ring.powers[1]) then
    entries := found[1] * (ring.powers[1] / found[2]);
  else
    entries := List([0, degree .. Length(found[1]) - degree], function(first)
      HUGEGRP.CheckTime(options);
      return HUGEGRP.RingElement(ring, found[1]{[first + 1 .. first + degree]} / found[2]);
    end);
  fi;
  return MakeImmutable(List([0, columns .. Length(entries) - columns], first -> entries{[first + 1 .. first + columns]}));
end;

# For rows over the ring.
HUGEGRP.IsInvertible := {options, ring, rows} -> HUGEGRP.Call(options, "ring_inverse", HUGEGRP.RingMatrix(options, ring, rows)) <> fail;

# For each of `generators`, which are lists of rows over the ring, the handles of that and of its inverse.
HUGEGRP.WithInverses := {options, ring, generators} -> List([1 .. Length(generators)], function(i)
  local x, inverse;
  x := HUGEGRP.RingMatrix(options, ring, generators[i]);
  inverse := HUGEGRP.Call(options, "ring_inverse", x);
  if inverse = fail then
    HUGEGRP.Error(options, "generator ", i, " is singular");
  fi;
  return [x, inverse];
end);

# The same for `all`, of which the last is no generator but any member.
HUGEGRP.GeneratorPairs := {options, ring, all} -> HUGEGRP.WithInverses(options, ring, all{[1 .. Length(all) - 1]});
