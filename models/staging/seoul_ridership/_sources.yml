sources:
  - name: seoul_ridership
    description: Card entries and exits of the Seoul subway (Seoul Metropolitan Government, KOGL type 1).
    tables:
      - name: records
        description: Data set OA-12252. One record a month, line and station, with entries and exits for each hour.
        files: seoul/ridership/**
        encoding: cp949
        records: [DATA, CardSubwayTime.row]
        error_reply: [RESULT.CODE, RESULT.MESSAGE, CardSubwayTime.RESULT.CODE, CardSubwayTime.RESULT.MESSAGE]
        # Each column has the API's new key, its old key and the portal's Korean header.
        columns:
          - { name: month_start, from: [use_mm, use_mon, 사용월], data_type: date, date_format: month, required: true }
          - { name: line_label, from: [sbwy_rout_ln_nm, line_num, 호선명, 호선], required: true }
          - { name: published_name, from: [sttn, sub_sta_nm, 지하철역], required: true }
          - { name: registered_on, from: [job_ymd, work_dt, 작업일자, 등록일자], data_type: date, required: true }
          # A file may lack whole hours, but a count that it has must be there in every record.
          - name: boardings_00
            from: [hr_0_get_on_nope, midnight_ride_num, 00시-01시 승차인원]
            <<: &count { data_type: integer, min: 0, required: true, if_absent: warn }
          - { name: alightings_00, from: [hr_0_get_off_nope, midnight_alight_num, 00시-01시 하차인원], <<: *count }
          - { name: boardings_01, from: [hr_1_get_on_nope, one_ride_num, 01시-02시 승차인원], <<: *count }
          - { name: alightings_01, from: [hr_1_get_off_nope, one_alight_num, 01시-02시 하차인원], <<: *count }
          - { name: boardings_02, from: [hr_2_get_on_nope, two_ride_num, 02시-03시 승차인원], <<: *count }
          - { name: alightings_02, from: [hr_2_get_off_nope, two_alight_num, 02시-03시 하차인원], <<: *count }
          - { name: boardings_03, from: [hr_3_get_on_nope, three_ride_num, 03시-04시 승차인원], <<: *count }
          - { name: alightings_03, from: [hr_3_get_off_nope, three_alight_num, 03시-04시 하차인원], <<: *count }
          - { name: boardings_04, from: [hr_4_get_on_nope, four_ride_num, 04시-05시 승차인원], <<: *count }
          - { name: alightings_04, from: [hr_4_get_off_nope, four_alight_num, 04시-05시 하차인원], <<: *count }
          - { name: boardings_05, from: [hr_5_get_on_nope, five_ride_num, 05시-06시 승차인원], <<: *count }
          - { name: alightings_05, from: [hr_5_get_off_nope, five_alight_num, 05시-06시 하차인원], <<: *count }
          - { name: boardings_06, from: [hr_6_get_on_nope, six_ride_num, 06시-07시 승차인원], <<: *count }
          - { name: alightings_06, from: [hr_6_get_off_nope, six_alight_num, 06시-07시 하차인원], <<: *count }
          - { name: boardings_07, from: [hr_7_get_on_nope, seven_ride_num, 07시-08시 승차인원], <<: *count }
          - { name: alightings_07, from: [hr_7_get_off_nope, seven_alight_num, 07시-08시 하차인원], <<: *count }
          - { name: boardings_08, from: [hr_8_get_on_nope, eight_ride_num, 08시-09시 승차인원], <<: *count }
          - { name: alightings_08, from: [hr_8_get_off_nope, eight_alight_num, 08시-09시 하차인원], <<: *count }
          - { name: boardings_09, from: [hr_9_get_on_nope, nine_ride_num, 09시-10시 승차인원], <<: *count }
          - { name: alightings_09, from: [hr_9_get_off_nope, nine_alight_num, 09시-10시 하차인원], <<: *count }
          - { name: boardings_10, from: [hr_10_get_on_nope, ten_ride_num, 10시-11시 승차인원], <<: *count }
          - { name: alightings_10, from: [hr_10_get_off_nope, ten_alight_num, 10시-11시 하차인원], <<: *count }
          - { name: boardings_11, from: [hr_11_get_on_nope, eleven_ride_num, 11시-12시 승차인원], <<: *count }
          - { name: alightings_11, from: [hr_11_get_off_nope, eleven_alight_num, 11시-12시 하차인원], <<: *count }
          - { name: boardings_12, from: [hr_12_get_on_nope, twelve_ride_num, 12시-13시 승차인원], <<: *count }
          - { name: alightings_12, from: [hr_12_get_off_nope, twelve_alight_num, 12시-13시 하차인원], <<: *count }
          - { name: boardings_13, from: [hr_13_get_on_nope, thirteen_ride_num, 13시-14시 승차인원], <<: *count }
          - { name: alightings_13, from: [hr_13_get_off_nope, thirteen_alight_num, 13시-14시 하차인원], <<: *count }
          - { name: boardings_14, from: [hr_14_get_on_nope, fourteen_ride_num, 14시-15시 승차인원], <<: *count }
          - { name: alightings_14, from: [hr_14_get_off_nope, fourteen_alight_num, 14시-15시 하차인원], <<: *count }
          - { name: boardings_15, from: [hr_15_get_on_nope, fifteen_ride_num, 15시-16시 승차인원], <<: *count }
          - { name: alightings_15, from: [hr_15_get_off_nope, fifteen_alight_num, 15시-16시 하차인원], <<: *count }
          - { name: boardings_16, from: [hr_16_get_on_nope, sixteen_ride_num, 16시-17시 승차인원], <<: *count }
          - { name: alightings_16, from: [hr_16_get_off_nope, sixteen_alight_num, 16시-17시 하차인원], <<: *count }
          - { name: boardings_17, from: [hr_17_get_on_nope, seventeen_ride_num, 17시-18시 승차인원], <<: *count }
          - { name: alightings_17, from: [hr_17_get_off_nope, seventeen_alight_num, 17시-18시 하차인원], <<: *count }
          - { name: boardings_18, from: [hr_18_get_on_nope, eighteen_ride_num, 18시-19시 승차인원], <<: *count }
          - { name: alightings_18, from: [hr_18_get_off_nope, eighteen_alight_num, 18시-19시 하차인원], <<: *count }
          - { name: boardings_19, from: [hr_19_get_on_nope, nineteen_ride_num, 19시-20시 승차인원], <<: *count }
          - { name: alightings_19, from: [hr_19_get_off_nope, nineteen_alight_num, 19시-20시 하차인원], <<: *count }
          - { name: boardings_20, from: [hr_20_get_on_nope, twenty_ride_num, 20시-21시 승차인원], <<: *count }
          - { name: alightings_20, from: [hr_20_get_off_nope, twenty_alight_num, 20시-21시 하차인원], <<: *count }
          - { name: boardings_21, from: [hr_21_get_on_nope, twenty_one_ride_num, 21시-22시 승차인원], <<: *count }
          - { name: alightings_21, from: [hr_21_get_off_nope, twenty_one_alight_num, 21시-22시 하차인원], <<: *count }
          - { name: boardings_22, from: [hr_22_get_on_nope, twenty_two_ride_num, 22시-23시 승차인원], <<: *count }
          - { name: alightings_22, from: [hr_22_get_off_nope, twenty_two_alight_num, 22시-23시 하차인원], <<: *count }
          - { name: boardings_23, from: [hr_23_get_on_nope, twenty_three_ride_num, 23시-24시 승차인원], <<: *count }
          - { name: alightings_23, from: [hr_23_get_off_nope, twenty_three_alight_num, 23시-24시 하차인원], <<: *count }

      - name: stations
        description: Data set OA-21232, the station master. One record a station and line, with its coordinates.
        files: seoul/stations/**
        optional: true
        encoding: cp949
        records: [DATA, subwayStationMaster.row]
        error_reply: [RESULT.CODE, RESULT.MESSAGE]
        columns:
          - { name: station_id, from: [bldn_id, 역사_ID], if_absent: ignore }
          - { name: published_name, from: [bldn_nm, 역사명], required: true }
          - { name: line_label, from: [route, 호선], required: true }
          # The bounds are Korea's, so that swapped columns are refused.
          - { name: latitude, from: [lat, 위도], data_type: double, min: 33, max: 39 }
          - { name: longitude, from: [lot, 경도], data_type: double, min: 124, max: 132 }
