# Refines dz, dr, the step, the modes, the particles and any boost in turn, and says which limits each figure.
# See docs/workflows.md.
#
#     make -j4 -f converge.mk DECK=lwfa.ini OUT=converge FIGURES='bunch_charge bunch_energy'

# This file's folder. Its path may hold spaces, at which make's own functions would split it.
fdetd_folder := $(shell p='$(subst ','\'',$(value MAKEFILE_LIST))'; \
    until [ -f "$$p" ] || [ "$$p" = "$${p#* }" ]; do p=$${p#* }; done; dirname -- "$$p")
include $(subst $() ,\ ,$(fdetd_folder))/lib/common.mk

$(eval $(call fdetd_target,converge,DECK FROM SET WALLTIME FIGURES,$(fdetd_shares_jobs)))
