#!/bin/sh
# Heats to a temperature (20 by default), with a 1-Wire probe and a relay on output 1.
# The relay is switched on for a minute at a time, so it goes off if this script dies.
cd "${LCDFS_DIR:-/mnt/lcd}" || exit
wanted=${1:-20}

while :; do
    if ! now=$(cat onewire/*/temperature); then
        echo off >gpo/1
        echo 'No reading' >text
    else
        # Half a degree each way keeps the relay from chattering.
        heat=$(awk -v now="$now" -v wanted="$wanted" '{ print (now < wanted + ($1 ? 0.5 : -0.5)) ? "1m" : "off" }' gpo/1)
        echo "$heat" >gpo/1
        printf '%s°C, to be %s\nHeater: %s\n' "$now" "$wanted" "$(sed 's/1/on/; s/0/off/' gpo/1)" >text
    fi
    sleep "${INTERVAL:-10}"
done
