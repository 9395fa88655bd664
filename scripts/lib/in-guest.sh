#!/usr/bin/env bash
# What scripts/test-elsewhere runs in its guest, in the folder that it shares with it.
export SPMVM_JAVA_HOME=$PWD/jdk MKLROOT=$PWD/mkl SPMVM_CACHE_DIR=/tmp/cache
model=(--bandwidth 20 --cache-size 8M --alpha off --quiet)
quick=(--min-time 0.05 "${model[@]}")

echo 0 >/proc/sys/kernel/numa_balancing
OMP_NUM_THREADS=1 OMP_PROC_BIND=false package/bin/spmvm bench gen:stencil27:n=64 --format crs,sell --schedule static \
  --baseline mkl,rsb "${quick[@]}" >static.json
echo 1 >/proc/sys/kernel/numa_balancing
package/bin/spmvm bench gen:stencil27:n=64 --format crs --schedule static "${model[@]}" --min-time 10 >balancing.json
echo 0 >/proc/sys/kernel/numa_balancing

# limited NAME FLAGS ARGUMENT...: runs bench in a task of a job that has 400 MiB, and prints its status as a field.
limited() {
  (
    echo "$BASHPID" >/sys/fs/cgroup/job/task/cgroup.procs
    SPMVM_OPTS=$2 exec package/bin/spmvm bench "${@:3}" --threads 2 "${quick[@]}" >"$1.json"
  )
  printf '"%s": %d' "$1" "$?"
}
echo +memory >/sys/fs/cgroup/cgroup.subtree_control
mkdir -p /sys/fs/cgroup/job/task
echo 400M >/sys/fs/cgroup/job/memory.max
{
  echo "{$(limited baseline '' gen:dense:n=3100 --baseline rsb),"
  echo "$(limited libraries -Xmx1g gen:dense:n=2000 --format crs --baseline mkl,mkl-optimized,rsb),"
  echo "$(limited formats -Xmx8g gen:dense:n=2600 --format sell,sell-packed,crs,jds),"
  echo "$(limited matrix -Xmx1g gen:dense:n=6000),"
  echo "$(limited fits -Xmx1g gen:dense:n=1000),"
  # Another process of the same job holds half of its memory.
  (echo "$BASHPID" >/sys/fs/cgroup/job/task/cgroup.procs && head -c 200M /dev/zero >/tmp/neighbour)
  echo "$(limited neighbour '' gen:dense:n=2400 --format crs)}"
} >statuses.json
