dist_pkgdata_DATA = data/defaults.ini

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = sire.pc
