# Prints doc/operations.md, from the table of operations in the library.
SetPrintFormattingStatus("*stdout*", false);
Print("# The operations of `hugegrp_call`\n\n",
      "`make doc` writes this page from the table in `rust/capi/src/operations`.\n",
      "[architecture.md](architecture.md#the-c-interface) explains the options, and words such as *point* and *subgroup*.\n\n",
      "| Operation | Arguments | Result |\n| --- | --- | --- |\n",
      JoinStringsWithSeparator(HUGEGRP.Call(HUGEGRP.PlainOptions("make doc"), "operations"), "\n"), "\n");
