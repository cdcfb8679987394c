HUGEGRP.GiveChain := function(group, chain)
  SetHUGEGRP_Chain(group, chain);
  Size(group);
  return group;
end;

# The map from `source`, or from a copy of `G` if that is fail.
HUGEGRP.PermRep := function(options, G, source)
  local ambient, handle, images, range, map;
  ambient := HUGEGRP.Ambient(options, G, []);
  handle := HUGEGRP.Call(options, "representation", ambient.group, HUGEGRP.KnownSize(options, G));
  images := List(HUGEGRP.Call(options, "generator_images", handle), image -> HUGEGRP.GapPerm(options, image));
  if source = fail then
    source := GroupWithGenerators(ambient.generators, ambient.one);
  fi;
  HUGEGRP.GiveChain(source, HUGEGRP.WrapChain(options, ambient, HUGEGRP.Call(options, "source_chain", handle), false));
  range := HUGEGRP.PermAmbient(options, [], (), []);
  range.generators := images;
  range := HUGEGRP.GiveChain(GroupWithGenerators(images, ()),
                             HUGEGRP.WrapChain(options, range, HUGEGRP.Call(options, "image_chain", handle), false));
  if HasHUGEGRP_ProbableSize(source) then
    SetHUGEGRP_ProbableSize(range, true);
  fi;
  map := rec(handle := handle, ambient := ambient, options := options);
  ObjectifyWithAttributes(map, TypeOfDefaultGeneralMapping(source, range, HUGEGRP_IsPermRep),
                          ImagesSource, range, MappingGeneratorsImages, [ambient.generators, images]);
  return map;
end;

InstallGlobalFunction(HugePermRep, {G, rest...} -> HUGEGRP.PermRep(HUGEGRP.Options("HugePermRep", rest, rec()), G, fail));

InstallMethod(ImagesRepresentative, "for a huge permutation representation", FamSourceEqFamElm,
              [HUGEGRP_IsPermRep, IsMultiplicativeElementWithInverse], SUM_FLAGS,
function(map, x)
  local options, image;
  options := HUGEGRP.LaterOptions("Image", map!.options, map!.options.seed);
  image := map!.ambient.native(options, x);
  if image <> fail then
    image := HUGEGRP.Call(options, "image", map!.handle, image);
  fi;
  if image = fail then
    return fail;
  fi;
  return HUGEGRP.GapPerm(options, image);
end);

InstallMethod(PreImagesRepresentative, "for a huge permutation representation", FamRangeEqFamElm,
              [HUGEGRP_IsPermRep, IsPerm], SUM_FLAGS,
function(map, perm)
  local options, preimage;
  options := HUGEGRP.LaterOptions("PreImage", map!.options, 0);
  preimage := HUGEGRP.Call(options, "preimage", map!.handle, HUGEGRP.NativePerm(options, perm));
  if preimage = fail then
    return fail;
  fi;
  return map!.ambient.gap(options, preimage);
end);

Perform([ViewObj, PrintObj], function(operation)
  InstallMethod(operation, "for a huge permutation representation", [HUGEGRP_IsPermRep], SUM_FLAGS, function(map)
    Print("<isomorphism onto a permutation group of degree ", LargestMovedPoint(Range(map)), ">");
  end);
end);
