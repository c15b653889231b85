# N steps, with a state file after every stage. See docs/workflows.md.
#
#     make -f step.mk DECK=lwfa.ini OUT=a N=3 [SET=...] [FROM=CHECKPOINT]
#     make -f step.mk fdetd-compare OUT=a OTHER=b [TOLERANCE=1e-9]

# This file's folder. Its path may hold spaces, at which make's own functions would split it.
fdetd_folder := $(shell p='$(subst ','\'',$(value MAKEFILE_LIST))'; \
    until [ -f "$$p" ] || [ "$$p" = "$${p#* }" ]; do p=$${p#* }; done; dirname -- "$$p")
include $(subst $() ,\ ,$(fdetd_folder))/lib/common.mk

$(eval $(call fdetd_target,step,DECK FROM SET N))

# If both are asked for, the series is made before it is compared.
$(eval $(call fdetd_target,compare,OTHER TOLERANCE,,$(filter fdetd-step,$(MAKECMDGOALS))))
