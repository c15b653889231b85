# A production run. After any stop or death, the same command finishes it. See docs/workflows.md.
#
#     make -f run.mk DECK=lwfa.ini OUT=out [SET=...] [FROM=CHECKPOINT] [WALLTIME=3:50:00] [LAUNCH=srun]

# This file's folder. Its path may hold spaces, at which make's own functions would split it.
fdetd_folder := $(shell p='$(subst ','\'',$(value MAKEFILE_LIST))'; \
    until [ -f "$$p" ] || [ "$$p" = "$${p#* }" ]; do p=$${p#* }; done; dirname -- "$$p")
include $(subst $() ,\ ,$(fdetd_folder))/lib/common.mk

$(eval $(call fdetd_target,run,DECK FROM SET WALLTIME))
