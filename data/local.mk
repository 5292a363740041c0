dist_pkgdata_DATA = data/defaults.ini data/std.sir

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = sire.pc
