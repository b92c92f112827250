sources:
  - name: seoul_ridership
    description: Card entries and exits of the Seoul subway (Seoul Metropolitan Government, KOGL type 1).
    tables:
      - name: records
        description: Data set OA-12252. One record per month, line and station, with entries and exits for each hour.
        files: seoul/ridership/**
        folder: seoul
        refuse:
          - header: [사용월, 작업일시]
            message: &tmoney >-
              this is T-money's monthly statistics file, which Headway does not read. Download data set OA-12252 from
              data.seoul.go.kr instead
          - { header: [지하철역, "04:00:00~04:59:59"], message: *tmoney }
        encoding: cp949
        records: [DATA, CardSubwayTime.row]
        error_reply: [RESULT.CODE, RESULT.MESSAGE, CardSubwayTime.RESULT.CODE, CardSubwayTime.RESULT.MESSAGE]
        # In a spreadsheet's total row, a word stands in place of the month, and the next fields may be blank.
        patterns:
          사용월: ["^(?<total>[합소총누]? *계|전체)$", "^(?<month>.*)$"]
        # `from` lists the API's new key, its old key and the portal's Korean header.
        columns:
          - name: month_start
            description: The first day of the month that was counted.
            from: [use_mm, use_mon, 사용월.month]
            data_type: date
            date_format: month
          - name: line_label
            description: The line as published. Most labels name a section of track.
            from: [sbwy_rout_ln_nm, line_num, 호선명, 호선]
          - name: published_name
            description: The station as published, often with a sub-name in brackets.
            from: [sttn, sub_sta_nm, 지하철역]
          - name: registered_on
            description: The day on which the publisher registered the counts. A correction has a later day.
            from: [job_ymd, work_dt, 작업일자, 등록일자]
            data_type: date
          # A file may lack whole hours, but a count that it has must be there in every record.
          - name: boardings_00
            description: Card entries from 00:00 to 01:00 in the whole month.
            from: [hr_0_get_on_nope, midnight_ride_num, 00시-01시 승차인원]
            <<: &count { data_type: integer, min: 0, required: true, if_absent: warn }
          - name: alightings_00
            description: Card exits from 00:00 to 01:00 in the whole month.
            from: [hr_0_get_off_nope, midnight_alight_num, 00시-01시 하차인원]
            <<: *count
          - name: boardings_01
            description: Card entries from 01:00 to 02:00 in the whole month.
            from: [hr_1_get_on_nope, one_ride_num, 01시-02시 승차인원]
            <<: *count
          - name: alightings_01
            description: Card exits from 01:00 to 02:00 in the whole month.
            from: [hr_1_get_off_nope, one_alight_num, 01시-02시 하차인원]
            <<: *count
          - name: boardings_02
            description: Card entries from 02:00 to 03:00 in the whole month.
            from: [hr_2_get_on_nope, two_ride_num, 02시-03시 승차인원]
            <<: *count
          - name: alightings_02
            description: Card exits from 02:00 to 03:00 in the whole month.
            from: [hr_2_get_off_nope, two_alight_num, 02시-03시 하차인원]
            <<: *count
          - name: boardings_03
            description: Card entries from 03:00 to 04:00 in the whole month.
            from: [hr_3_get_on_nope, three_ride_num, 03시-04시 승차인원]
            <<: *count
          - name: alightings_03
            description: Card exits from 03:00 to 04:00 in the whole month.
            from: [hr_3_get_off_nope, three_alight_num, 03시-04시 하차인원]
            <<: *count
          - name: boardings_04
            description: Card entries from 04:00 to 05:00 in the whole month.
            from: [hr_4_get_on_nope, four_ride_num, 04시-05시 승차인원]
            <<: *count
          - name: alightings_04
            description: Card exits from 04:00 to 05:00 in the whole month.
            from: [hr_4_get_off_nope, four_alight_num, 04시-05시 하차인원]
            <<: *count
          - name: boardings_05
            description: Card entries from 05:00 to 06:00 in the whole month.
            from: [hr_5_get_on_nope, five_ride_num, 05시-06시 승차인원]
            <<: *count
          - name: alightings_05
            description: Card exits from 05:00 to 06:00 in the whole month.
            from: [hr_5_get_off_nope, five_alight_num, 05시-06시 하차인원]
            <<: *count
          - name: boardings_06
            description: Card entries from 06:00 to 07:00 in the whole month.
            from: [hr_6_get_on_nope, six_ride_num, 06시-07시 승차인원]
            <<: *count
          - name: alightings_06
            description: Card exits from 06:00 to 07:00 in the whole month.
            from: [hr_6_get_off_nope, six_alight_num, 06시-07시 하차인원]
            <<: *count
          - name: boardings_07
            description: Card entries from 07:00 to 08:00 in the whole month.
            from: [hr_7_get_on_nope, seven_ride_num, 07시-08시 승차인원]
            <<: *count
          - name: alightings_07
            description: Card exits from 07:00 to 08:00 in the whole month.
            from: [hr_7_get_off_nope, seven_alight_num, 07시-08시 하차인원]
            <<: *count
          - name: boardings_08
            description: Card entries from 08:00 to 09:00 in the whole month.
            from: [hr_8_get_on_nope, eight_ride_num, 08시-09시 승차인원]
            <<: *count
          - name: alightings_08
            description: Card exits from 08:00 to 09:00 in the whole month.
            from: [hr_8_get_off_nope, eight_alight_num, 08시-09시 하차인원]
            <<: *count
          - name: boardings_09
            description: Card entries from 09:00 to 10:00 in the whole month.
            from: [hr_9_get_on_nope, nine_ride_num, 09시-10시 승차인원]
            <<: *count
          - name: alightings_09
            description: Card exits from 09:00 to 10:00 in the whole month.
            from: [hr_9_get_off_nope, nine_alight_num, 09시-10시 하차인원]
            <<: *count
          - name: boardings_10
            description: Card entries from 10:00 to 11:00 in the whole month.
            from: [hr_10_get_on_nope, ten_ride_num, 10시-11시 승차인원]
            <<: *count
          - name: alightings_10
            description: Card exits from 10:00 to 11:00 in the whole month.
            from: [hr_10_get_off_nope, ten_alight_num, 10시-11시 하차인원]
            <<: *count
          - name: boardings_11
            description: Card entries from 11:00 to 12:00 in the whole month.
            from: [hr_11_get_on_nope, eleven_ride_num, 11시-12시 승차인원]
            <<: *count
          - name: alightings_11
            description: Card exits from 11:00 to 12:00 in the whole month.
            from: [hr_11_get_off_nope, eleven_alight_num, 11시-12시 하차인원]
            <<: *count
          - name: boardings_12
            description: Card entries from 12:00 to 13:00 in the whole month.
            from: [hr_12_get_on_nope, twelve_ride_num, 12시-13시 승차인원]
            <<: *count
          - name: alightings_12
            description: Card exits from 12:00 to 13:00 in the whole month.
            from: [hr_12_get_off_nope, twelve_alight_num, 12시-13시 하차인원]
            <<: *count
          - name: boardings_13
            description: Card entries from 13:00 to 14:00 in the whole month.
            from: [hr_13_get_on_nope, thirteen_ride_num, 13시-14시 승차인원]
            <<: *count
          - name: alightings_13
            description: Card exits from 13:00 to 14:00 in the whole month.
            from: [hr_13_get_off_nope, thirteen_alight_num, 13시-14시 하차인원]
            <<: *count
          - name: boardings_14
            description: Card entries from 14:00 to 15:00 in the whole month.
            from: [hr_14_get_on_nope, fourteen_ride_num, 14시-15시 승차인원]
            <<: *count
          - name: alightings_14
            description: Card exits from 14:00 to 15:00 in the whole month.
            from: [hr_14_get_off_nope, fourteen_alight_num, 14시-15시 하차인원]
            <<: *count
          - name: boardings_15
            description: Card entries from 15:00 to 16:00 in the whole month.
            from: [hr_15_get_on_nope, fifteen_ride_num, 15시-16시 승차인원]
            <<: *count
          - name: alightings_15
            description: Card exits from 15:00 to 16:00 in the whole month.
            from: [hr_15_get_off_nope, fifteen_alight_num, 15시-16시 하차인원]
            <<: *count
          - name: boardings_16
            description: Card entries from 16:00 to 17:00 in the whole month.
            from: [hr_16_get_on_nope, sixteen_ride_num, 16시-17시 승차인원]
            <<: *count
          - name: alightings_16
            description: Card exits from 16:00 to 17:00 in the whole month.
            from: [hr_16_get_off_nope, sixteen_alight_num, 16시-17시 하차인원]
            <<: *count
          - name: boardings_17
            description: Card entries from 17:00 to 18:00 in the whole month.
            from: [hr_17_get_on_nope, seventeen_ride_num, 17시-18시 승차인원]
            <<: *count
          - name: alightings_17
            description: Card exits from 17:00 to 18:00 in the whole month.
            from: [hr_17_get_off_nope, seventeen_alight_num, 17시-18시 하차인원]
            <<: *count
          - name: boardings_18
            description: Card entries from 18:00 to 19:00 in the whole month.
            from: [hr_18_get_on_nope, eighteen_ride_num, 18시-19시 승차인원]
            <<: *count
          - name: alightings_18
            description: Card exits from 18:00 to 19:00 in the whole month.
            from: [hr_18_get_off_nope, eighteen_alight_num, 18시-19시 하차인원]
            <<: *count
          - name: boardings_19
            description: Card entries from 19:00 to 20:00 in the whole month.
            from: [hr_19_get_on_nope, nineteen_ride_num, 19시-20시 승차인원]
            <<: *count
          - name: alightings_19
            description: Card exits from 19:00 to 20:00 in the whole month.
            from: [hr_19_get_off_nope, nineteen_alight_num, 19시-20시 하차인원]
            <<: *count
          - name: boardings_20
            description: Card entries from 20:00 to 21:00 in the whole month.
            from: [hr_20_get_on_nope, twenty_ride_num, 20시-21시 승차인원]
            <<: *count
          - name: alightings_20
            description: Card exits from 20:00 to 21:00 in the whole month.
            from: [hr_20_get_off_nope, twenty_alight_num, 20시-21시 하차인원]
            <<: *count
          - name: boardings_21
            description: Card entries from 21:00 to 22:00 in the whole month.
            from: [hr_21_get_on_nope, twenty_one_ride_num, 21시-22시 승차인원]
            <<: *count
          - name: alightings_21
            description: Card exits from 21:00 to 22:00 in the whole month.
            from: [hr_21_get_off_nope, twenty_one_alight_num, 21시-22시 하차인원]
            <<: *count
          - name: boardings_22
            description: Card entries from 22:00 to 23:00 in the whole month.
            from: [hr_22_get_on_nope, twenty_two_ride_num, 22시-23시 승차인원]
            <<: *count
          - name: alightings_22
            description: Card exits from 22:00 to 23:00 in the whole month.
            from: [hr_22_get_off_nope, twenty_two_alight_num, 22시-23시 하차인원]
            <<: *count
          - name: boardings_23
            description: Card entries from 23:00 to 24:00 in the whole month.
            from: [hr_23_get_on_nope, twenty_three_ride_num, 23시-24시 승차인원]
            <<: *count
          - name: alightings_23
            description: Card exits from 23:00 to 24:00 in the whole month.
            from: [hr_23_get_off_nope, twenty_three_alight_num, 23시-24시 하차인원]
            <<: *count
          - name: stated_records
            description: How many records the API says that the month has, on all pages together. Null in other files.
            from: /CardSubwayTime.list_total_count
            data_type: integer
            if_absent: ignore
          - name: month_total
            description: The word that a total row has in place of its month, such as 합계. Null in other rows.
            from: 사용월.total
            if_absent: ignore

      - name: stations
        description: Data set OA-21232, the station master. One record per station and line, with its coordinates.
        files: seoul/stations/**
        optional: true
        encoding: cp949
        records: [DATA, subwayStationMaster.row]
        error_reply: [RESULT.CODE, RESULT.MESSAGE]
        columns:
          - {
              name: station_id,
              description: The station's id on this line.,
              from: [bldn_id, 역사_ID],
              if_absent: ignore,
            }
          - { name: published_name, description: The station as published., from: [bldn_nm, 역사명], required: true }
          - { name: line_label, description: The line as published., from: [route, 호선], required: true }
          - {
              name: latitude,
              description: "Degrees north (WGS 84), as published.",
              from: [lat, 위도],
              data_type: double,
            }
          - {
              name: longitude,
              description: "Degrees east (WGS 84), as published.",
              from: [lot, 경도],
              data_type: double,
            }
