.PHONY: calibrate

$(BUILD)/tests/calibrate/models.so: tests/calibrate/models.c lib/model/vr_model.h | $(filter deps,$(MAKECMDGOALS))
	@mkdir -p $(@D)
	$(CC) -std=c11 -O2 -Ilib -shared -fPIC -o $@ $< -lm

test: $(BUILD)/tests/calibrate/models.so

calibrate: all $(BUILD)/tests/calibrate/models.so
	VR_BUILD="$(abspath $(BUILD))" VR_SHARED="$(abspath $(VR_SHARED))" tests/calibrate/run.sh $(TARGETS)
