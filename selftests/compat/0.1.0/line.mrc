# version 1
# window_ns 2000000000
# floor_bytes 16777216
# page_bytes 4096
# cpu_ns 1000000000
# references 5000
# samples 512
# resolution_bytes 131072
# uncovered_bytes 1048576
0 64000 48000 16000 640
33554432 32000 24000 8000 320
67108864 0 0 0 0
