# The log of methods.

# The frame of the user's call whose lines were logged last.
HUGEGRP.LoggedFrame := fail;

# Logs `line` under the name of the user's call.
HUGEGRP.Log := function(options, line)
  local frame;
  frame := Last(HUGEGRP.LibraryFrames());
  if not IsIdenticalObj(HUGEGRP.LoggedFrame, frame) then
    HUGEGRP.LoggedFrame := frame;
    Info(InfoHugeGrp, 2, HUGEGRP.NameOfCall(options), ":");
  fi;
  Info(InfoHugeGrp, 2, "  ", line);
end;
