# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: ffmpeg
# Scales and encodes a second of raw video.
LD_LIBRARY_PATH=$(echo /usr/lib/*/blas /usr/lib/*/lapack /usr/lib/*/pulseaudio | tr ' ' :)
export LD_LIBRARY_PATH

prepare() {
	rm -rf /usr/lib/*/libLLVM* /usr/lib/*/libz3* /usr/lib/*/libgallium* /usr/share/fonts
	ffmpeg -v error -f lavfi -i testsrc2=size=960x540:duration=1 clip.y4m
}

job() {
	ffmpeg -v error -i clip.y4m -vf scale=480:270:flags=neighbor -c:v mpeg4 state/clip.avi
}
