# A parameter scan: a folder for each point, OUT/summary.tsv and its plot. See docs/workflows.md.
#
#     make -j4 -f scan.mk DECK=lwfa.ini OUT=scan SCAN='laser.a0=2,3,4 laser.waist=5um,6um'
#     make -j4 -f scan.mk FROM=start/state.h5 OUT=scan POINTS=points.csv

# This file's folder. Its path may hold spaces, at which make's own functions would split it.
fdetd_folder := $(shell p='$(subst ','\'',$(value MAKEFILE_LIST))'; \
    until [ -f "$$p" ] || [ "$$p" = "$${p#* }" ]; do p=$${p#* }; done; dirname -- "$$p")
include $(subst $() ,\ ,$(fdetd_folder))/lib/common.mk

$(eval $(call fdetd_target,scan,DECK FROM SET WALLTIME SCAN POINTS FIGURES,$(fdetd_shares_jobs)))
