#!/usr/bin/env bash
# Builds the Dockerfile's `gridlake` and `avro` stages with buildah, and runs the `gridlake` image. Needs root, on Debian.
# Nothing is pulled: each base image is a stand-in of the same name, made of this machine's own programs.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
# In memory, since buildah copies every layer and the disk is the slow part of that.
mount -t tmpfs tmpfs "$work"
trap 'umount --lazy "$work" && rmdir "$work"' EXIT

# chroot and vfs need no container runtime, cgroups or overlay mounts.
export BUILDAH_ISOLATION=chroot TMPDIR=$work
buildah() { command buildah --root "$work/storage" --runroot "$work/state" --storage-driver vfs "$@"; }

program_path() { readlink -f "$(type -P "$1")"; }
program_home() { dirname "$(dirname "$(program_path "$1")")"; }

# Makes the image that a stage starts from. The function `fill` puts its files into the folder that it is given.
make_base() {
  local stage=$1 fill=$2 container root
  container=$(buildah from scratch)
  root=$(buildah mount "$container")
  install -d "$root"/{etc,root,usr/bin,usr/local/bin}
  install -d -m 1777 "$root/tmp"
  ln -s usr/bin "$root/bin"
  echo 'root:x:0:0::/root:/bin/sh' > "$root/etc/passwd"
  echo 'root:x:0:' > "$root/etc/group"
  "$fill" "$root"
  buildah commit --quiet --rm "$container" "$(sed -n "s/^FROM \(.*\) AS $stage\$/\1/p" Dockerfile)" > /dev/null
}

# Only the programs that the Dockerfile and its scripts call, since vfs copies the base for every stage.
fill_node_base() {
  local root=$1 program certificates
  for program in sh env cat chmod dirname id install ln ls readlink; do
    cp "$(program_path $program)" "$root/usr/bin/$program"
  done
  cp "$(program_path node)" "$root/usr/local/bin/node"
  {
    ldd "$root"/usr/bin/* "$root/usr/local/bin/node" | grep -oP '\s\K/\S+'
    # Native addons load parts of the C library that Node itself does not.
    dpkg -L libc6 | grep '\.so\.[0-9]*$'
  } | sort -u | xargs cp --dereference --parents --target-directory "$root"
  cp -r "$(program_home npm)" "$root/usr/local/npm"
  ln -s ../npm/bin/npm-cli.js "$root/usr/local/bin/npm"

  echo 'node:x:1000:1000::/home/node:/bin/sh' >> "$root/etc/passwd"
  echo 'node:x:1000:' >> "$root/etc/group"
  install -d -o 1000 -g 1000 "$root/home/node"

  printf '%s\n' "registry=$(npm config get registry)" prefer-offline=true update-notifier=false > "$root/root/.npmrc"
  certificates=$(npm config get cafile)
  [ -f "$certificates" ] || certificates=${NODE_EXTRA_CA_CERTS:-}
  if [ -f "$certificates" ]; then
    cp "$certificates" "$root/etc/certificates.pem"
    echo cafile=/etc/certificates.pem >> "$root/root/.npmrc"
  fi
}

# Java and Maven are too large to copy, so the build mounts them.
fill_maven_base() { ln -s usr/lib usr/lib64 "$1"; }

check_avro_stage() {
  local folder java_home maven_home mounts=()
  java_home=$(program_home java)
  maven_home=$(program_home mvn)
  for folder in /usr "$java_home" "$maven_home" /etc/{alternatives,java*,maven,ssl}; do
    [ ! -d "$folder" ] || mounts+=(--volume "$folder:$folder:ro")
  done
  mkdir -p ~/.m2
  make_base avro fill_maven_base
  buildah build --quiet --pull-never --target avro --tag avro "${mounts[@]}" --volume ~/.m2:/root/.m2 \
    --env "JAVA_HOME=$java_home" --env "PATH=$maven_home/bin:/usr/bin" . > /dev/null
  ls "$(buildah mount "$(buildah from --pull-never avro)")"/jars/spark-avro_*.jar > /dev/null
}

check_gridlake_image() {
  local npm_cache container paths
  npm_cache=$(npm config get cache)
  mkdir -p "$npm_cache"
  make_base node fill_node_base
  buildah build --pull-never --target gridlake --tag gridlake --volume "$npm_cache:/root/.npm" .

  container=$(buildah from --pull-never gridlake)
  mapfile -t paths < <(grep -oh '/app/[a-z/.-]*' docker-compose.yml scripts/smoke.sh)
  # The mirror is a closed port, so no publisher is asked and the first run falls back on the sample.
  buildah run --env GRIDLAKE_MIRROR=http://127.0.0.1:1 "$container" -- sh -exc '
    test "$(id -u)" = 1000
    test -w /passwords
    ls "$@"
    gridlake run --or-sample
    test -s results-sample/report.html
    gridlake sample data --zones 1
    gridlake run --inbox data
    node /app/dist/docker/first-bench.js --once
    test -s results/bench.html' sh "${paths[@]}" > /dev/null
}

check_avro_stage
check_gridlake_image
echo 'The image builds and runs.'
