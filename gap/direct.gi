# The groups and the questions for which GAP's own methods are the better ones.

# Up to these, GAP's own methods are the quicker ones: the degree of a permutation group, the vectors of a matrix group, and for the
# methods that do without a permutation image, the longest orbit of a chain; and for a backtrack on sets, the degree. Tests lower them.
HUGEGRP.Small := rec(degree := 1024, vectors := 2048, orbit := 2000, backtrack := 2 ^ 16);

HUGEGRP.IsLeftToGap := function(G)
  local generators;
  if IsPermGroup(G) then
    return LargestMovedPoint(G) <= HUGEGRP.Small.degree or (HasIsNaturalSymmetricGroup(G) and IsNaturalSymmetricGroup(G))
           or (HasIsNaturalAlternatingGroup(G) and IsNaturalAlternatingGroup(G));
  elif not IsFFEMatrixGroup(G) or not HasGeneratorsOfGroup(G) then
    return false;
  fi;
  generators := GeneratorsOfGroup(G);
  return not IsEmpty(generators) and Length(generators[1]) <= Log2Int(HUGEGRP.Small.vectors + 1)
         and Size(FieldOfMatrixGroup(G)) ^ Length(generators[1]) <= HUGEGRP.Small.vectors;
end;

# Whether GAP has made `G` as a classical group, and so answers `caller` by a determinant or a form.
HUGEGRP.HasDirectMethod := function(caller, G)
  local isLinear;
  isLinear := (HasIsNaturalGL(G) and IsNaturalGL(G)) or (HasIsNaturalSL(G) and IsNaturalSL(G));
  if caller = "in" and not isLinear then
    return ForAny([IsFullSubgroupGLorSLRespectingBilinearForm, IsFullSubgroupGLorSLRespectingSesquilinearForm,
                   IsFullSubgroupGLorSLRespectingQuadraticForm], property -> Tester(property)(G) and property(G));
  fi;
  return isLinear and caller in ["in", "Random", "ConjugacyClasses", "Centre", "SylowSubgroupOp"];
end;
