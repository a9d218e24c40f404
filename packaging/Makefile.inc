examplesdir = $(pkgdatadir)/examples
completiondir = $(datadir)/bash-completion/completions

pkgconfig_DATA = ddelm.pc
noinst_DATA = ddelm-uninstalled.pc
man1_MANS = ddelm.1
dist_completion_DATA = packaging/completion/ddelm
dist_doc_DATA = LICENSE README.md
EXTRA_DIST += packaging/ddelm.pc.in packaging/ddelm.1.in packaging/manual.awk
CLEANFILES += ddelm.pc ddelm-uninstalled.pc ddelm.1

# $1 to $3 are the folders of the header, the library and the examples. Outside the system's own
# folders, a program finds the library by its run path.
write_pc = write_pc() { \
    case $$2 in /lib | /lib64 | /usr/lib*) rpath= ;; *) rpath=' -Wl,-rpath,$${libdir}' ;; esac; \
    $(SED) -e 's|[@]prefix@|$(prefix)|' -e "s|[@]includedir@|$$1|" -e "s|[@]libdir@|$$2|" \
        -e "s|[@]examplesdir@|$$3|" -e "s|[@]rpath@|$$rpath|" -e 's|[@]VERSION@|$(VERSION)|' \
        $(srcdir)/packaging/ddelm.pc.in >$@; }; write_pc

ddelm.pc: packaging/ddelm.pc.in Makefile
	$(AM_V_GEN)$(write_pc) '$(includedir)' '$(libdir)' '$(examplesdir)'

# With the build folder in PKG_CONFIG_PATH, pkg-config prefers this one.
ddelm-uninstalled.pc: packaging/ddelm.pc.in Makefile
	$(AM_V_GEN)$(write_pc) '$(abs_srcdir)/include' '$(abs_builddir)/.libs' '$(abs_srcdir)/examples'

ddelm.1: packaging/ddelm.1.in packaging/manual.awk ddelm$(EXEEXT)
	$(AM_V_GEN)$(SED) -e 's|[@]VERSION@|$(VERSION)|' -e 's|[@]docdir@|$(docdir)|' \
	    -e 's|[@]examplesdir@|$(examplesdir)|' $(srcdir)/packaging/ddelm.1.in | \
	    $(AWK) -v ddelm=./ddelm$(EXEEXT) -f $(srcdir)/packaging/manual.awk >$@.tmp && mv $@.tmp $@

# A build in the source folder leaves its programs among the examples.
list_examples = cd $(srcdir)/examples && \
    find . -type f -name '*.*' ! -name '*.o' ! -name '.*' ! -path '*/.*'

install-data-local:
	for file in $$($(list_examples)); do \
	    case $$file in *.sh) install='$(INSTALL_SCRIPT)' ;; *) install='$(INSTALL_DATA)' ;; esac; \
	    $(MKDIR_P) "$(DESTDIR)$(examplesdir)/$${file%/*}" && \
	    $$install "$(srcdir)/examples/$$file" "$(DESTDIR)$(examplesdir)/$$file" || exit 1; \
	done
	$(MKDIR_P) "$(DESTDIR)$(docdir)/docs"
	$(INSTALL_DATA) $(srcdir)/docs/*.* "$(DESTDIR)$(docdir)/docs"

uninstall-local:
	for file in $$($(list_examples)); do rm -f "$(DESTDIR)$(examplesdir)/$$file"; done
	for file in $(srcdir)/docs/*.*; do rm -f "$(DESTDIR)$(docdir)/docs/$${file##*/}"; done

installcheck-local:
	PYTHON='$(PYTHON)' DDELM='$(bindir)/ddelm' PKG_CONFIG_PATH='$(pkgconfigdir)' \
	    $(srcdir)/tests/cli/run installed

dist-hook:
	chmod -R u+w $(distdir)
	find $(distdir) \( -name __pycache__ -o -name .deps -o -name .libs -o -name .dirstamp \
	    -o -name '*.o' \) -prune -exec rm -rf {} +
	cd $(distdir) && rm -f $(noinst_PROGRAMS)
