# Source this from bash to use what setup.sh installed: ert, python, jupyter and tslab come first on PATH.
export FMU_FRAMES_INTEROP="${FMU_FRAMES_INTEROP:-$HOME/.cache/fmu-frames/interop}"
export PATH="$FMU_FRAMES_INTEROP/venv/bin:$FMU_FRAMES_INTEROP/tslab/node_modules/.bin:$PATH"
export WEBVIZ_PYTHON="$FMU_FRAMES_INTEROP/webviz/bin/python"
export OLD_ERT="$FMU_FRAMES_INTEROP/old-ert/bin/ert"
export SUBSCRIPT_PATH="$FMU_FRAMES_INTEROP/subscript"
