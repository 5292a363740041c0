# What a release installs beside the programs.
