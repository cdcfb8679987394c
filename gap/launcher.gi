# The option launcher, which hands a job to the command hugegrp.

HUGEGRP.LauncherOption := HUGEGRP.Option("a list of strings, such as [ \"mpirun\", \"-n\", \"4\" ]", function(value)
  if IsList(value) and IsDenseList(value) and not IsEmpty(value) and ForAll(value, IsString) then
    return List(value, CopyToStringRep);
  fi;
  return fail;
end);

# As HUGEGRP.Call for an `operation` on a group, through the launcher if the options have one.
HUGEGRP.CallOrLaunch := function(options, operation, ambient, arguments...)
  local command;
  if not IsBound(options.launcher) or IsEmpty(ambient.generators) then
    return CallFuncList(HUGEGRP.Call, Concatenation([options, operation, ambient.group], arguments));
  fi;
  command := Filename(DirectoriesPackageLibrary("hugegrp", "bin"), "hugegrp");
  if command = fail then
    HUGEGRP.Error(options, "the command hugegrp is not built: run make in the folder of the package");
  elif not IsBound(options.directory) then
    options.directory := Filename(DirectoryTemporary(), "");
    HUGEGRP.SetNativeOptions(options);
  fi;
  command := Concatenation(options.launcher, [command]);
  return CallFuncList(HUGEGRP.Call, Concatenation([options, Concatenation("launch_", operation), command, ambient.group], arguments));
end;
