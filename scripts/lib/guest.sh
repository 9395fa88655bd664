# shellcheck shell=bash
# run_in_guest CACHE FOLDER SUBFOLDER=SOURCE... runs FOLDER/in-guest.sh in an emulated machine with eight CPUs on two NUMA
# nodes and no network. The guest sees this machine's /usr and /etc and the sources read-only, and may write to FOLDER.
run_in_guest() {
  local cache=$1 folder=$2 image=$2/initramfs module share shares=() mounts=
  install_missing qemu-system-x86 busybox-static cpio kmod xz-utils
  unpack_debian "$cache" "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" amd64 linux-image-amd64
  local kernel=("$cache"/boot/vmlinuz-*)
  local version=${kernel[0]##*/vmlinuz-}
  /sbin/depmod -b "$cache" "$version"

  mkdir -p "$image"/{boot,proc,sys,dev,tmp,usr,etc,shared}
  ln -s usr/{bin,lib,lib64} "$image"
  cp /bin/busybox "$image/boot"
  /sbin/modprobe -d "$cache" -S "$version" --show-depends -a virtio_pci 9pnet_virtio 9p | awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
    while read -r module; do
      cp "$module" "$image/boot"
      echo "/boot/busybox insmod /boot/${module##*/}"
    done >"$image/boot/modules.sh"

  for share in usr=/usr etc=/etc "${@:3}"; do
    shares+=(-virtfs "local,path=${share#*=},mount_tag=${share%%=*},security_model=none,readonly=on,multidevs=remap")
  done
  for share in "${@:3}"; do mounts+="share ${share%%=*} /shared/${share%%=*}; "; done
  cat >"$image/init" <<INIT
#!/boot/busybox sh
share() { /boot/busybox mount -t 9p -o trans=virtio,msize=512000,cache=loose \$1 \$2; }
/boot/busybox mount -t proc proc /proc
/boot/busybox mount -t sysfs sysfs /sys
/boot/busybox mount -t devtmpfs dev /dev
/boot/busybox mount -t tmpfs tmp /tmp
/boot/busybox mount -t cgroup2 cgroup /sys/fs/cgroup
. /boot/modules.sh
share usr /usr; share etc /etc; share shared /shared; $mounts
/boot/busybox ln -s /proc/self/fd /dev/fd
cd /shared && PATH=/usr/bin /usr/bin/bash in-guest.sh
/boot/busybox sync
/boot/busybox poweroff -f
INIT
  chmod +x "$image/init"
  (cd "$image" && find . | cpio --quiet -o -H newc) >"$image.cpio"

  # With several threads, QEMU can read half of an instruction that the JVM is patching, and the JVM crashes.
  qemu-system-x86_64 -accel tcg,thread=single -cpu SandyBridge,-x2apic,-tsc-deadline -smp 8,sockets=2 -m 4G \
    -nic none -nographic -no-reboot \
    -object memory-backend-ram,id=first,size=2G -numa node,cpus=0-3,memdev=first \
    -object memory-backend-ram,id=second,size=2G -numa node,cpus=4-7,memdev=second \
    -kernel "${kernel[0]}" -initrd "$image.cpio" -append 'console=ttyS0 quiet panic=-1' "${shares[@]}" \
    -virtfs "local,path=$folder,mount_tag=shared,security_model=none" </dev/null 2>&1 | tr -d '\r\033'
}
